import { hasErrorCode, type LedgerError, type Position } from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import {
  toCanonicalEntry,
  type ErasureSummary,
  RedactionAudit,
  repeatIfErased,
  type LogEntry,
  computeRoot,
  IncrementalRoot,
  type Store,
  TILE_WIDTH,
} from '@whocould/storage';
import { syncTreeSize } from '../checkpoint.service';
import { type Checkpoint, verifyNote, type PublicKey } from '../note';
import { tamperedError } from '../tampered';
import { verifyViews } from './verify-views';

const ENTRIES_PER_READ = 2000;

export interface LedgerVerification {
  readonly entries: number;
  readonly checkpoints: number;
  /** No signature covers the entries after this one. */
  readonly signedTo: Position;
  readonly viewsTo: Position;
  /** Left out if there are none. */
  readonly erasures?: ErasureSummary[];
}

/** Checks the log against its tree, the tree against the checkpoints, and the views against the log. Throws at the first fault. */
export function verifyLedger(
  store: Store,
  catalog: EventCatalog,
  tenant: string,
  keys: readonly PublicKey[],
  saved?: string,
): Promise<LedgerVerification> {
  return repeatIfErased(store.log, tenant, () => verifyOnce(store, catalog, tenant, keys, saved));
}

async function verifyOnce(
  store: Store,
  catalog: EventCatalog,
  tenant: string,
  keys: readonly PublicKey[],
  saved?: string,
): Promise<LedgerVerification> {
  const claims: [what: string, claim: Checkpoint][] = [];
  for await (const { size, note } of store.trees.notes(tenant)) {
    const what = `The stored checkpoint of size ${size}`;
    claims.push([what, verifyNote(note, keys, what, tenant)]);
  }
  if (saved !== undefined)
    claims.push(['The saved checkpoint', verifyNote(saved, keys, 'The saved checkpoint', tenant)]);
  claims.sort(([, a], [, b]) => a.size - b.size);
  const signedTo = claims.at(-1)?.[1].size ?? 0;

  // The log must reach every size that the tree or a checkpoint had before the log's head was read.
  const expectedSize = Math.max(
    signedTo,
    await store.trees.read(tenant, ({ tiles }) => tiles.size()),
  );
  if (expectedSize > 0 && (await store.log.head(tenant)) === 0)
    throw truncatedLogError(0, expectedSize);
  const size = await syncTreeSize(store, tenant);
  const audit = new RedactionAudit(tamperedError);
  await verifyEntries(store, tenant, size, claims, audit);
  if (size < expectedSize) throw truncatedLogError(size, expectedSize);
  const erasures = audit.finish();
  if ((erasures.at(-1)?.position ?? 0) !== (await store.log.lastErasure(tenant)))
    throw tamperedError('The store does not apply the last erasure that its log has.');
  await verifyUpperLevels(store, tenant, size);
  return {
    entries: size,
    checkpoints: claims.length,
    signedTo,
    viewsTo: await verifyViews(store, catalog, tenant),
    ...(erasures.length > 0 && { erasures }),
  };
}

function truncatedLogError(size: number, expectedSize: number): LedgerError {
  return tamperedError(
    `Position ${size + 1} is missing: the log ends at ${size}, but once reached ${expectedSize}.`,
  );
}

async function verifyEntries(
  store: Store,
  tenant: string,
  size: number,
  claims: readonly [string, Checkpoint][],
  audit: RedactionAudit,
): Promise<void> {
  const running = new IncrementalRoot();
  let next = 0;
  let verifiedTo = 0;
  while (running.size < size) {
    const entries = await readUntilGap(
      store,
      tenant,
      running.size,
      Math.min(ENTRIES_PER_READ, size - running.size),
    );
    const stored = await store.trees.read(tenant, ({ tiles }) =>
      tiles.hashes(0, running.size, running.size + entries.length),
    );
    for (const [index, entry] of entries.entries()) {
      const line = tryCanonicalEntry(entry);
      const leaf = line === undefined ? undefined : audit.add(line);
      if (!leaf || !stored[index]?.equals(leaf))
        throw tamperedError(
          `Position ${entry.position} is not the entry that the tree recorded there.`,
        );
      running.add(leaf);
      for (let due = claims[next]; due && due[1].size <= running.size; due = claims[++next]) {
        if (!due[1].root.equals(running.root)) {
          throw tamperedError(
            `${due[0]} does not match the log: the log and its tree were rewritten at or after position ${verifiedTo + 1}, and by ${running.size}.`,
          );
        }
        verifiedTo = running.size;
      }
    }
  }
}

/** A read that contains a gap fails entirely, so the range is halved until the first gap is found. */
async function readUntilGap(
  store: Store,
  tenant: string,
  after: Position,
  count: number,
): Promise<LogEntry[]> {
  try {
    const entries = await store.log.read(tenant, after, count);
    if (entries.length > 0) return entries;
  } catch (error) {
    if (!hasErrorCode(error, 'store-unavailable') || !error.message.includes('is damaged'))
      throw error;
    if (count > 1) return readUntilGap(store, tenant, after, Math.ceil(count / 2));
  }
  throw tamperedError(`Position ${after + 1} is missing from the log.`);
}

function tryCanonicalEntry(entry: LogEntry): string | undefined {
  try {
    return toCanonicalEntry(entry);
  } catch {
    return undefined;
  }
}

async function verifyUpperLevels(store: Store, tenant: string, size: number): Promise<void> {
  let level = 1;
  let count = Math.floor(size / TILE_WIDTH);
  for (; count > 0; [level, count] = [level + 1, Math.floor(count / TILE_WIDTH)]) {
    for (let from = 0; from < count; from += ENTRIES_PER_READ) {
      const to = Math.min(count, from + ENTRIES_PER_READ);
      const bad = await store.trees.read(tenant, async ({ tiles }) => {
        const below = await tiles.requireHashes(level - 1, from * TILE_WIDTH, to * TILE_WIDTH);
        return (await tiles.hashes(level, from, to)).findIndex(
          (hash, n) =>
            !hash?.equals(computeRoot(below.slice(n * TILE_WIDTH, (n + 1) * TILE_WIDTH))),
        );
      });
      if (bad >= 0)
        throw tamperedError(
          `The tree is damaged above position ${(from + bad) * TILE_WIDTH ** level + 1}.`,
        );
    }
  }
}
