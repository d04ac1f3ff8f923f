import { useSyncExternalStore } from 'react';

const STORAGE_KEY = 'whocould-key';
const listeners = new Set<() => void>();

export function currentKey(): string | null {
  return sessionStorage.getItem(STORAGE_KEY);
}

/** The key lasts as long as the tab. */
export function setKey(key: string | null): void {
  if (key === null) sessionStorage.removeItem(STORAGE_KEY);
  else sessionStorage.setItem(STORAGE_KEY, key);
  for (const listener of listeners) listener();
}

export function useKey(): string | null {
  return useSyncExternalStore(
    (listener) => (listeners.add(listener), () => listeners.delete(listener)),
    currentKey,
  );
}

/** Signs in with a key from the URL fragment, which browsers never send, and removes it from the URL. */
function takeKeyFromLink(): void {
  const key = new URLSearchParams(location.hash.slice(1)).get('key');
  if (key === null) return;
  history.replaceState(null, '', location.pathname + location.search);
  setKey(key);
}

takeKeyFromLink();
addEventListener('hashchange', takeKeyFromLink);
