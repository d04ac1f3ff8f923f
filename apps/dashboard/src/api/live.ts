import type { Query } from '@tanstack/react-query';
import { createParser } from 'eventsource-parser';
import { useEffect, useState } from 'react';
import { cache, renewAnswers } from './answers';
import { call, hasStopped, tenantPath } from './client';

const SETTLE_MS = 400;
const RECONNECT_MS = 3000;
const MAX_PAGES_TO_RENEW = 5;

/** Findings take a pass over the whole tenant, and a long list would be fetched again page by page. */
function isCheap({ queryKey: [, path], state }: Query): boolean {
  const { pages = [] } = (state.data ?? {}) as { pages?: unknown[] };
  return !String(path).includes('/findings?') && pages.length <= MAX_PAGES_TO_RENEW;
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
  for (let attempt = 0; !signal.aborted; attempt++) {
    try {
      const reader = (await call(tenantPath(tenant, 'changes/stream'), { signal })).body
        ?.pipeThrough(new TextDecoderStream())
        .getReader();
      const parser = createParser({ onEvent: refresh });
      setOpen(true);
      if (attempt > 0) refresh();
      for (
        let piece = await reader?.read();
        piece?.value !== undefined;
        piece = await reader?.read()
      )
        parser.feed(piece.value);
    } catch (error) {
      // Shown as "Reconnecting", and tried again.
      if (hasStopped(error)) void renewAnswers();
    }
    if (!(signal.aborted as boolean)) setOpen(false);
    await new Promise((resolve) => setTimeout(resolve, RECONNECT_MS));
  }
}
