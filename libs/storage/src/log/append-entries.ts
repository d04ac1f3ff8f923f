import type { Session } from '@whocould/database';
import {
  ERASURE_SOURCE,
  ERASURE_TYPE,
  formatTime,
  getOrAdd,
  PROJECTOR_VERSION,
  type RecordedTime,
} from '@whocould/domain';
import { erasedMeanwhileError } from '../erasure/read-erasures';
import { redactEntry, type RedactorCache } from '../erasure/redactor-cache';
import { recordDelivery, recordRestore } from '../records/audit-trail-store';
import { recordImport, recordRetractedImport } from '../records/import-store';
import { TreeAppender } from '../tree/tree-appender';
import { TileTable } from '../tree/tile-table';
import { EntryTable } from './entry-table';
import type { AppendMetadata, Chunks, EventIdentifier, NewEntry, AppendReceipt } from './event-log';
import { formatCanonicalEntry } from './export-format';
import { type RepeatCheck, type Stamped, EntrySequencer } from './entry-sequencer';
import { type PositionRange, PositionSet } from './position-set';
import { createHead, findHead, saveHead } from './tenant-table';

export interface Repeats {
  count: number;
  /** The positions of the stored entries that were repeated. */
  ranges: PositionRange[];
}

interface AppendOptions<Entry> {
  readonly identifier: EventIdentifier;
  /** Left out only where no erased text can come in. */
  readonly redactors?: RedactorCache;
  readonly sender?: string;
  readonly note?: AppendMetadata;
  /** The duplicates that earlier attempts at this append found. Those of this attempt are added. */
  readonly repeats?: Repeats;
  /** Finds further duplicates, where the stored text is not the event itself. */
  readonly isRepeat?: RepeatCheck<Entry>;
  readonly onFresh?: (entries: readonly Stamped<Entry>[]) => void;
}

/** Adds the entries that are not duplicates to the log and its Merkle tree. The caller holds the tenant's lock. */
export async function appendEntries<Entry extends NewEntry>(
  session: Session,
  tenant: string,
  chunks: Chunks<Entry>,
  now: RecordedTime,
  {
    identifier,
    redactors,
    sender: givenSender,
    note,
    isRepeat,
    onFresh,
    repeats = { count: 0, ranges: [] },
  }: AppendOptions<Entry>,
): Promise<AppendReceipt> {
  let head = await findHead(session, tenant);
  const start = head ?? { position: 0, recordedAt: 0 };
  let lastErasure = head?.lastErasure ?? 0;
  if ((note?.lastErasure ?? lastErasure) !== lastErasure) throw erasedMeanwhileError();
  const redactor = await redactors?.get(session, head);
  const sender = givenSender && (redactor?.actor(givenSender) ?? givenSender);
  // What an export adds must keep its leaf. What it repeats must be compared with the redacted entry.
  const withoutErasedText = (entry: Entry): Entry =>
    redactor && (entry.original?.position ?? 0) <= start.position
      ? redactEntry(entry, redactor, identifier)
      : entry;
  const sequencer = new EntrySequencer(start, now, identifier);
  let received = 0;
  let redacted = 0;
  let tree: TreeAppender | undefined;
  let fresh: Stamped<Entry>[] = [];
  for await (const given of chunks) {
    if (given.length === 0) continue;
    const chunk = redactor ? given.map(withoutErasedText) : given;
    head ??= await createHead(session, tenant);
    tree ??= new TreeAppender(new TileTable(session, head.tenant), start.position);
    const table = new EntryTable(session, head.tenant);
    const stored = table.findByIdentities(chunk);
    // The previous chunk is hashed while the database looks up this chunk's duplicates.
    const [known] = await Promise.all([stored, addLeaves(tree, fresh)]);
    fresh = sequencer.sequence(chunk, known, isRepeat);
    onFresh?.(fresh);
    for (const entry of fresh) {
      if (entry.hadErasedText) redacted++;
      if (isErasure(entry)) lastErasure = entry.position;
    }
    await table.insert(fresh);
    received += chunk.length;
  }
  if (tree) {
    await addLeaves(tree, fresh);
    await tree.save();
  }
  const { position } = sequencer.end;
  const accepted = position - start.position;
  if (head && accepted > 0) {
    const leastVersion = Math.max(head.leastVersion, PROJECTOR_VERSION);
    await saveHead(session, { ...head, ...sequencer.end, leastVersion, lastErasure });
  }
  if (sender !== undefined && accepted > 0) {
    await recordDelivery(session, {
      name: tenant,
      first: start.position + 1,
      last: position,
      sender,
    });
  }
  if (note?.restoredAt !== undefined && accepted > 0)
    await recordRestore(session, { name: tenant, after: start.position, time: note.restoredAt });
  repeats.count += received - accepted;
  // Positions of this attempt's own entries are left out, since another attempt would give them others.
  repeats.ranges = repeats.ranges.concat(
    sequencer.repeated.map(([first, last]) => [first, Math.min(last, start.position)]),
  );
  const receipt = {
    accepted,
    duplicates: repeats.count,
    position,
    ...(redacted > 0 && { redacted }),
  };
  if (note?.retractedImport !== undefined) {
    await recordRetractedImport(session, tenant, note.retractedImport, position);
  }
  if (!note?.import || received === 0) return receipt;
  const first = start.position + 1;
  const record = {
    time: accepted > 0 ? sequencer.end.recordedAt : now,
    sender: sender ?? null,
    first,
    last: position,
    duplicates: receipt.duplicates,
    coverage: new PositionSet([...repeats.ranges, [first, position]]),
  };
  const id = await recordImport(
    session,
    tenant,
    record,
    redactor?.data(note.import) ?? note.import,
  );
  return id === undefined ? receipt : { ...receipt, import: id };
}

export function isErasure({ source, event, body = event }: NewEntry): boolean {
  return source === ERASURE_SOURCE && (JSON.parse(body) as { type: unknown }).type === ERASURE_TYPE;
}

async function addLeaves(tree: TreeAppender, entries: readonly Stamped<NewEntry>[]): Promise<void> {
  const times = new Map<RecordedTime, string>();
  for (const { event, body = event, parsed, position, recordedAt, originalLeaf } of entries) {
    const time = getOrAdd(times, recordedAt, () => formatTime(recordedAt));
    tree.add(formatCanonicalEntry(parsed ?? JSON.parse(body), position, time), originalLeaf);
  }
  await tree.prepare();
}

export function logLockName(tenant: string): string {
  return `log ${tenant}`;
}

class DryRunRollback extends Error {
  constructor(readonly receipt: AppendReceipt) {
    super('rolled back on purpose');
  }
}

/** Runs an append in a transaction that is then rolled back. */
export function runAndRollBack(
  transact: (work: (session: Session) => Promise<never>) => Promise<never>,
  append: (session: Session) => Promise<AppendReceipt>,
): Promise<AppendReceipt> {
  return transact(async (session) => {
    throw new DryRunRollback(await append(session));
  }).catch((error: unknown) => {
    if (error instanceof DryRunRollback) return error.receipt;
    throw error;
  });
}
