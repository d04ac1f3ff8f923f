// The address holds the whole question, so that a link reproduces it.
import { useSyncExternalStore } from 'react';

type Field =
  | 'tenant'
  | 'view'
  | 'at'
  | 'tz'
  | 'knownAt'
  | 'space'
  | 'user'
  | 'action'
  | 'actions'
  | 'span'
  | 'from'
  | 'why'
  | 'whyAction'
  | 'whyAt'
  | 'second'
  | 'earlier'
  | 'spaceType'
  | 'table';
export type Address = Partial<Record<Field, string>>;

const OWN_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

function subscribe(listener: () => void): () => void {
  addEventListener('popstate', listener);
  return () => removeEventListener('popstate', listener);
}

function read(search: string): Address & { tz: string } {
  return { tz: OWN_ZONE, ...Object.fromEntries(new URLSearchParams(search)) };
}

export function useAddress(): Address & { tz: string } {
  return read(useSyncExternalStore(subscribe, () => location.search));
}

export function queryOf(parameters: Record<string, string | undefined>): string {
  return new URLSearchParams(
    Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1])),
  ).toString();
}

/** The zone is always written, so that a link means the same wherever it is opened. */
export function hrefWith(changes: Address): string {
  return `?${queryOf({ ...read(location.search), ...changes })}`;
}

export function go(changes: Address, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', hrefWith(changes));
  dispatchEvent(new PopStateEvent('popstate'));
}
