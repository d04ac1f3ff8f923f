import type { Session } from '@whocould/database';
import { formatTime, getOrAdd, PROJECTOR_VERSION, type RecordedTime } from '@whocould/domain';
import { recordDelivery } from '../records/audit-trail';
import { recordImport, recordRetractedImport } from '../records/import-store';
import { GrowingTree } from '../tree/growing-tree';
import { TileTable } from '../tree/tile-table';
import { EntryTable } from './entry-table';
import type { AppendNote, Chunks, EventIdentifier, NewEntry, Receipt } from './event-log';
import { canonicalEntryOf } from './export-format';
import { type Stamped, Stamper } from './identity';
import { PositionSet } from './position-set';
import { createHead, findHead, saveHead } from './tenant-table';

interface AppendOptions<Entry> {
  readonly identifier: EventIdentifier;
  readonly sender?: string;
  readonly note?: AppendNote;
  readonly onFresh?: (entries: readonly Stamped<Entry>[]) => void;
}

/** Adds to `entries` and the tree what is not yet there. The session must hold the tenant's lock. */
export async function appendEntries<Entry extends NewEntry>(
  session: Session,
  tenant: string,
  chunks: Chunks<Entry>,
  now: RecordedTime,
  { identifier, sender, note, onFresh }: AppendOptions<Entry>,
): Promise<Receipt> {
  let head = await findHead(session, tenant);
  const start = head ?? { position: 0, recordedAt: 0 };
  const stamper = new Stamper(start, now, identifier);
  let received = 0;
  let tree: GrowingTree | undefined;
  let fresh: Stamped<Entry>[] = [];
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    head ??= await createHead(session, tenant);
    tree ??= new GrowingTree(new TileTable(session, head.tenant), start.position);
    const table = new EntryTable(session, head.tenant);
    const stored = table.withIdentitiesOf(chunk);
    // The last chunk is hashed while the database looks for this one.
    const [known] = await Promise.all([stored, addLeaves(tree, fresh)]);
    fresh = stamper.admit(chunk, known);
    onFresh?.(fresh);
    await table.insert(fresh);
    received += chunk.length;
  }
  if (tree) {
    await addLeaves(tree, fresh);
    await tree.save();
  }
  const { position } = stamper.end;
  const accepted = position - start.position;
  if (head && accepted > 0) {
    const leastVersion = Math.max(head.leastVersion, PROJECTOR_VERSION);
    await saveHead(session, { ...head, ...stamper.end, leastVersion });
  }
  if (sender !== undefined && accepted > 0) {
    await recordDelivery(session, {
      name: tenant,
      first: start.position + 1,
      last: position,
      sender,
    });
  }
  const receipt = { accepted, duplicates: received - accepted, position };
  if (note?.retractedImport !== undefined) {
    await recordRetractedImport(session, tenant, note.retractedImport, position);
  }
  if (!note?.import || received === 0) return receipt;
  const first = start.position + 1;
  const record = {
    time: accepted > 0 ? stamper.end.recordedAt : now,
    sender: sender ?? null,
    first,
    last: position,
    duplicates: receipt.duplicates,
    coverage: new PositionSet([...stamper.repeated, [first, position]]),
  };
  const id = await recordImport(session, tenant, record, note.import);
  return id === undefined ? receipt : { ...receipt, import: id };
}

async function addLeaves(tree: GrowingTree, entries: readonly Stamped<NewEntry>[]): Promise<void> {
  const times = new Map<RecordedTime, string>();
  for (const { event, body = event, parsed, position, recordedAt } of entries) {
    const time = getOrAdd(times, recordedAt, () => formatTime(recordedAt));
    tree.add(canonicalEntryOf(parsed ?? JSON.parse(body), position, time));
  }
  await tree.prepare();
}

export function lockOfLog(tenant: string): string {
  return `log ${tenant}`;
}

class Rehearsed extends Error {
  constructor(readonly receipt: Receipt) {
    super('rolled back on purpose');
  }
}

/** Runs an append in a transaction that is then rolled back. */
export function rolledBack(
  transact: (work: (session: Session) => Promise<never>) => Promise<never>,
  append: (session: Session) => Promise<Receipt>,
): Promise<Receipt> {
  return transact(async (session) => {
    throw new Rehearsed(await append(session));
  }).catch((error: unknown) => {
    if (error instanceof Rehearsed) return error.receipt;
    throw error;
  });
}
