import { hasCode, type LedgerError, type Position } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import {
  canonicalEntry,
  leafHash,
  type LogEntry,
  rootOf,
  RunningRoot,
  type Store,
  TILE_WIDTH,
} from '@whocould/storage';
import { sizeOfTree } from '../checkpoints';
import { type Checkpoint, openNote, type PublicKey } from '../note';
import { tampered } from '../tampered';
import { verifyViews } from './verify-views';

const ENTRIES_PER_READ = 2000;

export interface Verified {
  readonly entries: number;
  readonly checkpoints: number;
  /** No signature covers the entries after this one. */
  readonly signedTo: Position;
  readonly viewsTo: Position;
}

/** Checks the log against its tree, the tree against the checkpoints, and the views against the log. Throws at the first fault. */
export async function verifyLedger(
  store: Store,
  catalog: EventCatalog,
  tenant: string,
  keys: readonly PublicKey[],
  saved?: string,
): Promise<Verified> {
  const claims: [what: string, claim: Checkpoint][] = [];
  for await (const { size, note } of store.trees.notes(tenant)) {
    const what = `The stored checkpoint of size ${size}`;
    claims.push([what, openNote(note, keys, what, tenant)]);
  }
  if (saved !== undefined)
    claims.push(['The saved checkpoint', openNote(saved, keys, 'The saved checkpoint', tenant)]);
  claims.sort(([, a], [, b]) => a.size - b.size);
  const signedTo = claims.at(-1)?.[1].size ?? 0;

  // Whatever the tree or a checkpoint knew before the head was read, the log must hold.
  const promised = Math.max(signedTo, await store.trees.read(tenant, ({ tiles }) => tiles.size()));
  if (promised > 0 && (await store.log.head(tenant)) === 0) throw cutShort(0, promised);
  const size = await sizeOfTree(store, tenant);
  await verifyEntries(store, tenant, size, claims);
  if (size < promised) throw cutShort(size, promised);
  await verifyUpperLevels(store, tenant, size);
  return {
    entries: size,
    checkpoints: claims.length,
    signedTo,
    viewsTo: await verifyViews(store, catalog, tenant),
  };
}

function cutShort(size: number, promised: number): LedgerError {
  return tampered(
    `Position ${size + 1} is missing: the log ends at ${size}, but once reached ${promised}.`,
  );
}

async function verifyEntries(
  store: Store,
  tenant: string,
  size: number,
  claims: readonly [string, Checkpoint][],
): Promise<void> {
  const running = new RunningRoot();
  let [next, vouchedTo] = [0, 0];
  while (running.size < size) {
    const entries = await readFrom(
      store,
      tenant,
      running.size,
      Math.min(ENTRIES_PER_READ, size - running.size),
    );
    const stored = await store.trees.read(tenant, ({ tiles }) =>
      tiles.hashes(0, running.size, running.size + entries.length),
    );
    for (const [index, entry] of entries.entries()) {
      const leaf = leafOf(entry);
      if (!leaf || !stored[index]?.equals(leaf))
        throw tampered(`Position ${entry.position} is not the entry that the tree recorded there.`);
      running.add(leaf);
      for (let due = claims[next]; due && due[1].size <= running.size; due = claims[++next]) {
        if (!due[1].root.equals(running.root)) {
          throw tampered(
            `${due[0]} does not match the log: the log and its tree were rewritten at or after position ${vouchedTo + 1}, and by ${running.size}.`,
          );
        }
        vouchedTo = running.size;
      }
    }
  }
}

/** A read fails whole if it has a gap, so it is halved until the first fault stands alone. */
async function readFrom(
  store: Store,
  tenant: string,
  after: Position,
  count: number,
): Promise<LogEntry[]> {
  try {
    const entries = await store.log.read(tenant, after, count);
    if (entries.length > 0) return entries;
  } catch (error) {
    if (!hasCode(error, 'store-unavailable') || !error.message.includes('is damaged')) throw error;
    if (count > 1) return readFrom(store, tenant, after, Math.ceil(count / 2));
  }
  throw tampered(`Position ${after + 1} is missing from the log.`);
}

function leafOf(entry: LogEntry): Buffer | undefined {
  try {
    return leafHash(canonicalEntry(entry));
  } catch {
    return undefined;
  }
}

async function verifyUpperLevels(store: Store, tenant: string, size: number): Promise<void> {
  for (
    let [level, count] = [1, Math.floor(size / TILE_WIDTH)];
    count > 0;
    [level, count] = [level + 1, Math.floor(count / TILE_WIDTH)]
  ) {
    for (let from = 0; from < count; from += ENTRIES_PER_READ) {
      const to = Math.min(count, from + ENTRIES_PER_READ);
      const bad = await store.trees.read(tenant, async ({ tiles }) => {
        const below = await tiles.wholeHashes(level - 1, from * TILE_WIDTH, to * TILE_WIDTH);
        return (await tiles.hashes(level, from, to)).findIndex(
          (hash, n) => !hash?.equals(rootOf(below.slice(n * TILE_WIDTH, (n + 1) * TILE_WIDTH))),
        );
      });
      if (bad >= 0)
        throw tampered(
          `The tree is damaged above position ${(from + bad) * TILE_WIDTH ** level + 1}.`,
        );
    }
  }
}
