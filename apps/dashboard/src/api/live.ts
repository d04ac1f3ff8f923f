import type { Query } from '@tanstack/react-query';
import { WhocouldError } from '@whocould/client';
import { useEffect, useState } from 'react';
import { cache, renewAnswers } from './answers';
import { callTenant, hasStopped, type Route } from './client';

const SETTLE_MS = 400;
const RECONNECT_MS = 3000;
const MAX_PAGES_TO_RENEW = 5;

/** These take a pass over the whole tenant, or do not depend on the feed. */
const NOT_RENEWED = ['findings', 'report', 'caller'];

/** A long list would be fetched again page by page. */
function isCheap({ queryKey: [, route], state }: Query): boolean {
  const { pages = [] } = (state.data ?? {}) as { pages?: unknown[] };
  return (
    !NOT_RENEWED.includes((route as Route | undefined)?.name ?? '') &&
    pages.length <= MAX_PAGES_TO_RENEW
  );
}

/** Asks the questions again when the feed moves. Returns whether the stream is open. */
export function useLive(tenant: string): boolean {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => {
    const stop = new AbortController();
    void follow(tenant, stop.signal, setOpen);
    return () => stop.abort();
  }, [tenant]);
  return isOpen;
}

/** A fetch under way is left to finish, but may predate the change, so a round follows it. */
function refresher(): () => void {
  let isDue = false;
  let isRunning = false;
  const run = async (): Promise<void> => {
    for (isRunning = true; isDue;) {
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
      isDue = cache.isFetching({ predicate: isCheap }) > 0;
      await cache.invalidateQueries({ predicate: isCheap }, { cancelRefetch: false });
    }
    isRunning = false;
  };
  return () => {
    isDue = true;
    if (!isRunning) void run();
  };
}

async function follow(
  tenant: string,
  signal: AbortSignal,
  setOpen: (isOpen: boolean) => void,
): Promise<void> {
  const refresh = refresher();
  let isOpen = false;
  let hasBroken = false;
  const onOpen = (): void => {
    isOpen = true;
    setOpen(true);
    if (hasBroken) refresh();
  };
  const onBreak = (error?: unknown): void => {
    // A problem that ends the stream may affect the answers in sight too.
    if (isOpen && error instanceof WhocouldError && error.problem) refresh();
    if (hasStopped(error)) void renewAnswers();
    isOpen = false;
    hasBroken = true;
    setOpen(false);
  };
  // The client resumes after a temporary failure. The page also starts afresh after any other.
  while (!signal.aborted) {
    await callTenant(tenant, async (client) => {
      const options = { signal, retryMs: RECONNECT_MS, onOpen, onBreak };
      for await (const { items } of client.follow({}, options)) if (items.length > 0) refresh();
    }).catch(onBreak);
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}
