import { useSyncExternalStore } from 'react';

const NAME = 'whocould-key';
const listeners = new Set<() => void>();

export function currentKey(): string | null {
  return sessionStorage.getItem(NAME);
}

/** The key lasts as long as the tab. */
export function setKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(NAME);
  else sessionStorage.setItem(NAME, key);
  for (const listener of listeners) listener();
}

export function useKey(): string | null {
  return useSyncExternalStore(
    (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    currentKey,
  );
}

/** A link may carry a key in its fragment, which a browser sends to nobody. It is taken out of the address at once. */
function takeKeyFromLink(): void {
  const key = new URLSearchParams(location.hash.slice(1)).get('key');
  if (key === null) return;
  history.replaceState(null, '', location.pathname + location.search);
  setKey(key);
}

takeKeyFromLink();
addEventListener('hashchange', takeKeyFromLink);
