import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type EventIdentifier, Store } from '@whocould/storage';

/** For so few entries, starting the threads that write would take longer than the writing. */
const MAX_ENTRIES_WITHOUT_THREADS = 500;

/** Runs `work` with an empty temporary store for about that many entries, and deletes the store afterwards. */
export async function withScratchStore<T>(
  identifier: EventIdentifier,
  entries: number,
  work: (store: Store) => Promise<T>,
): Promise<T> {
  const data = await mkdtemp(join(tmpdir(), 'whocould-'));
  try {
    const mayBlock = entries <= MAX_ENTRIES_WITHOUT_THREADS;
    const store = await Store.open({ data }, identifier, { mayBlock });
    return await work(store).finally(() => store.close());
  } finally {
    await rm(data, { recursive: true, force: true });
  }
}
