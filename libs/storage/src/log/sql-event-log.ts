import { setTimeout as sleep } from 'node:timers/promises';
import { LedgerError, type Position, type RecordedTime } from '@whocould/domain';
import type { Database, Session } from '../sql/database';
import { EntryTable } from './entry-table';
import type { Chunks, EventLog, LogEntry, NewEntry, Receipt, TenantPosition } from './event-log';
import { withoutRepeats } from './identity';
import { createHead, findHead, listHeads, type LogHead, saveHead } from './tenant-table';

const MAX_READ_BYTES = 64 * 2 ** 20;

export class SqlEventLog implements EventLog {
  constructor(
    private readonly database: Database,
    private readonly clock: () => RecordedTime,
  ) {}

  append(tenant: string, chunks: Chunks<NewEntry>): Promise<Receipt> {
    return this.locked(tenant, async (session) => {
      let head = await findHead(session, tenant);
      const start = head?.position ?? 0;
      const recordedAt = Math.max(this.clock(), head?.recordedAt ?? 0);
      let [position, received] = [start, 0];
      for await (const chunk of chunks) {
        if (chunk.length === 0) continue;
        head ??= await createHead(session, tenant);
        const entries = new EntryTable(session, head.tenant);
        const fresh = withoutRepeats(chunk, await entries.withIdentitiesOf(chunk), start);
        await entries.insert(
          fresh.map(({ source, id, event }) => ({
            position: ++position,
            recordedAt,
            source,
            id,
            event,
          })),
        );
        received += chunk.length;
      }
      if (head && position > start) await saveHead(session, { ...head, position, recordedAt });
      const accepted = position - start;
      return { accepted, duplicates: received - accepted, position };
    });
  }

  read(tenant: string, after: Position, limit: number): Promise<LogEntry[]> {
    return this.withEntries(tenant, async (entries, head) => {
      const length = Math.max(0, Math.min(limit, head.position - after));
      const positions = Array.from({ length }, (_, index) => after + index + 1);
      while (positions.length > 1 && (await entries.bytesAt(positions)) > MAX_READ_BYTES) {
        positions.length >>= 1;
      }
      return whole(tenant, positions, await entries.at(positions));
    });
  }

  pick(tenant: string, positions: readonly Position[]): Promise<LogEntry[]> {
    return this.withEntries(tenant, async (entries) => {
      if ((await entries.bytesAt(positions)) > MAX_READ_BYTES) {
        const message = `These events exceed ${MAX_READ_BYTES / 2 ** 20} MiB. Use a smaller limit.`;
        throw new LedgerError('too-large', message);
      }
      return whole(tenant, positions, await entries.at(positions));
    });
  }

  async head(tenant: string): Promise<Position> {
    return (await this.database.read((session) => findHead(session, tenant)))?.position ?? 0;
  }

  heads(): Promise<TenantPosition[]> {
    return this.database.read(listHeads);
  }

  async positionAt(tenant: string, knownAt: RecordedTime): Promise<Position> {
    const head = await this.database.read((session) => findHead(session, tenant));
    if (!head || head.recordedAt <= knownAt) {
      // An append that began by then may not have committed, and one may yet begin in this instant.
      if (this.clock() <= knownAt) await sleep(2);
      await this.locked(tenant, () => Promise.resolve());
    }
    return this.database.read(async (session) => {
      const end = await findHead(session, tenant);
      return end ? new EntryTable(session, end.tenant).lastRecordedBy(knownAt, end.position) : 0;
    });
  }

  private locked<T>(tenant: string, work: (session: Session) => Promise<T>): Promise<T> {
    return this.database.write(`log ${tenant}`, work);
  }

  private withEntries(
    tenant: string,
    work: (entries: EntryTable, head: LogHead) => Promise<LogEntry[]>,
  ): Promise<LogEntry[]> {
    return this.database.read(async (session) => {
      const head = await findHead(session, tenant);
      return head ? work(new EntryTable(session, head.tenant), head) : [];
    });
  }
}

/** A log with a gap is damaged, and must not be read as if nothing had happened there. */
function whole(tenant: string, positions: readonly Position[], entries: LogEntry[]): LogEntry[] {
  if (entries.length === positions.length) return entries;
  const found = new Set(entries.map(({ position }) => position));
  const missing = positions.find((position) => !found.has(position));
  if (missing === undefined) return entries;
  const message = `The log of ${tenant} is damaged: position ${missing} is missing.`;
  throw new LedgerError('store-unavailable', message);
}
