import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type EventIdentifier, Store } from '@whocould/storage';

/** Runs `work` with an empty temporary store, and deletes the store afterwards. */
export async function withScratchStore<T>(
  identifier: EventIdentifier,
  work: (store: Store) => Promise<T>,
): Promise<T> {
  const data = await mkdtemp(join(tmpdir(), 'whocould-'));
  try {
    const store = await Store.open({ data }, identifier);
    return await work(store).finally(() => store.close());
  } finally {
    await rm(data, { recursive: true, force: true });
  }
}
