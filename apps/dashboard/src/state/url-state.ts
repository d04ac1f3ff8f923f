// The URL holds the whole question, so that a link reproduces it.
import { useSyncExternalStore } from 'react';

type UrlField =
  | 'tenant'
  | 'view'
  | 'at'
  | 'tz'
  | 'knownAt'
  | 'space'
  | 'user'
  | 'group'
  | 'app'
  | 'review'
  | 'tab'
  | 'reviewer'
  | 'decision'
  | 'report'
  | 'type'
  | 'action'
  | 'actions'
  | 'span'
  | 'from'
  | 'why'
  | 'whyAction'
  | 'whyAt'
  | 'whyResource'
  | 'second'
  | 'earlier'
  | 'spaceType'
  | 'table';
export type UrlState = Partial<Record<UrlField, string>>;

const BROWSER_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

function subscribe(listener: () => void): () => void {
  addEventListener('popstate', listener);
  return () => removeEventListener('popstate', listener);
}

function parseUrlState(search: string): UrlState & { tz: string } {
  return { tz: BROWSER_ZONE, ...Object.fromEntries(new URLSearchParams(search)) };
}

export function useUrlState(): UrlState & { tz: string } {
  return parseUrlState(useSyncExternalStore(subscribe, () => location.search));
}

export function toQueryString(parameters: Record<string, string | undefined>): string {
  return new URLSearchParams(
    Object.entries(parameters).filter((entry): entry is [string, string] => Boolean(entry[1])),
  ).toString();
}

/** The zone is always written, so that a link means the same wherever it is opened. */
export function hrefWith(changes: UrlState): string {
  return `?${toQueryString({ ...parseUrlState(location.search), ...changes })}`;
}

export function navigate(changes: UrlState, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', hrefWith(changes));
  dispatchEvent(new PopStateEvent('popstate'));
}
