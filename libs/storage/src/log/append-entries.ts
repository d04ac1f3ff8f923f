import type { RecordedTime } from '@whocould/domain';
import type { Session } from '../sql/database';
import { leafHash } from '../tree/hashing';
import { TileTable } from '../tree/tile-table';
import { recordDelivery } from './audit-trail';
import { EntryTable } from './entry-table';
import type { Chunks, NewEntry, Receipt } from './event-log';
import { canonicalEntry } from './export-format';
import { type Stamped, Stamper } from './identity';
import { createHead, findHead, saveHead } from './tenant-table';

interface AppendOptions<Entry> {
  readonly sender?: string;
  readonly onFresh?: (entries: readonly Stamped<Entry>[]) => void;
}

/** Adds to `entries` and the tree what is not yet there. The session must hold the tenant's lock. */
export async function appendEntries<Entry extends NewEntry>(
  session: Session,
  tenant: string,
  chunks: Chunks<Entry>,
  now: RecordedTime,
  { sender, onFresh }: AppendOptions<Entry> = {},
): Promise<Receipt> {
  let head = await findHead(session, tenant);
  const start = head ?? { position: 0, recordedAt: 0 };
  const stamper = new Stamper(start, now);
  let received = 0;
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    head ??= await createHead(session, tenant);
    const table = new EntryTable(session, head.tenant);
    const fresh = stamper.admit(chunk, await table.withIdentitiesOf(chunk));
    onFresh?.(fresh);
    await table.insert(fresh);
    const leaves = fresh.map(({ event, body = event, position, recordedAt }) =>
      leafHash(canonicalEntry({ event: body, position, recordedAt })),
    );
    await new TileTable(session, head.tenant).append(stamper.end.position - fresh.length, leaves);
    received += chunk.length;
  }
  const { position } = stamper.end;
  const accepted = position - start.position;
  if (head && accepted > 0) await saveHead(session, { ...head, ...stamper.end });
  if (sender !== undefined && accepted > 0) {
    await recordDelivery(session, {
      name: tenant,
      first: start.position + 1,
      last: position,
      sender,
    });
  }
  return { accepted, duplicates: received - accepted, position };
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
