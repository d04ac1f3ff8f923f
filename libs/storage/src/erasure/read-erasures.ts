import {
  ascending,
  ERASURE_SOURCE,
  ERASURE_TYPE,
  LedgerError,
  type Position,
  REDACTIONS_SOURCE,
  REDACTIONS_TYPE,
} from '@whocould/domain';
import type { EventLog, LogEntry } from '../log/event-log';
import { readEntriesAt } from '../log/read-entries';
import type { RedactionsData } from './redaction-audit';

type ErasureLog = Pick<EventLog, 'lastErasure' | 'identities' | 'pick'>;

export interface OwnEntry<Data> extends LogEntry {
  readonly data: Data;
}

/** The `person.erased` entries, oldest first. */
export function readErasures<Data>(log: ErasureLog, tenant: string): Promise<OwnEntry<Data>[]> {
  return readOwnEntries(log, tenant, ERASURE_SOURCE, ERASURE_TYPE);
}

/** The entries that list what the erasures redacted, oldest first. */
export function readRedactions(
  log: ErasureLog,
  tenant: string,
): Promise<OwnEntry<RedactionsData>[]> {
  return readOwnEntries(log, tenant, REDACTIONS_SOURCE, REDACTIONS_TYPE);
}

/** What a reader of these entries needs to accept the redacted ones: their erasures, and the listings that name them. */
export async function readVouchingEntries(
  log: ErasureLog,
  tenant: string,
  entries: readonly Omit<LogEntry, 'event'>[],
): Promise<LogEntry[]> {
  const needed = new Map<Position, LogEntry>();
  if (entries.every(({ originalLeaf }) => originalLeaf === undefined)) return [];
  const wanted = new Set(entries.map(({ position }) => position));
  const erasures = new Map((await readErasures(log, tenant)).map((each) => [each.position, each]));
  // Oldest first, since a later erasure may have redacted the entry of an earlier one.
  for (const listing of await readRedactions(log, tenant)) {
    const erasure = erasures.get(listing.data.erasure);
    const bound = listing.data.entries.filter(({ position }) => wanted.has(position));
    if (!erasure || bound.length === 0) continue;
    needed.set(listing.position, listing).set(erasure.position, erasure);
    if (erasure.originalLeaf !== undefined) wanted.add(erasure.position);
  }
  return [...needed.values()].sort((a, b) => a.position - b.position);
}

async function readOwnEntries<Data>(
  log: ErasureLog,
  tenant: string,
  source: string,
  type: string,
): Promise<OwnEntry<Data>[]> {
  if ((await log.lastErasure(tenant)) === 0) return [];
  const located = await (await log.identities(tenant)).findBySource(source);
  const positions = located.map(({ position }) => position).sort(ascending);
  const found = [];
  for await (const entries of readEntriesAt(log, tenant, positions)) {
    for (const entry of entries) {
      // The first release took any source from a sender.
      const event = JSON.parse(entry.event) as { type: string; data: Data };
      if (event.type === type) found.push({ ...entry, data: event.data });
    }
  }
  return found;
}

/**
 * For work that reads the log in several steps. If an erasure comes between them, the work has seen some
 * entries as they were and others redacted, so it is done again.
 */
export async function repeatIfErased<T>(
  log: Pick<EventLog, 'lastErasure'>,
  tenant: string,
  work: (lastErasure: Position) => Promise<T>,
): Promise<T> {
  for (;;) {
    const before = await log.lastErasure(tenant);
    const [outcome] = await Promise.allSettled([work(before)]);
    if ((await log.lastErasure(tenant)) !== before) continue;
    if (outcome.status === 'fulfilled') return outcome.value;
    throw outcome.reason;
  }
}

export function erasedMeanwhileError(): LedgerError {
  return new LedgerError('store-busy', 'A person was erased while this was under way. Try again.');
}
