import { hash } from 'node:crypto';
import type { Database, Session } from '@whocould/database';
import {
  ascending,
  distinct,
  LedgerError,
  type Position,
  type RecordedTime,
} from '@whocould/domain';
import { appendEntries, lockOfLog, rolledBack } from '../log/append-entries';
import { EntryTable } from '../log/entry-table';
import type {
  AppendNote,
  Chunks,
  EventIdentifier,
  EventLog,
  IdentityIndex,
  LogEntry,
  NewEntry,
  Receipt,
  TenantPosition,
} from '../log/event-log';
import { damaged, entriesBetween, MAX_READ_BYTES, tooMuchToRead, whole } from '../log/reading';
import { SqlEventLog } from '../log/sql-event-log';
import { findHead } from '../log/tenant-table';
import { Streams } from './streams';
import { TenantStreams } from './tenant-streams';

/** The smallest default limit among the server's versions. An append is atomic only up to it. */
const MAX_APPEND_BYTES = 2 ** 20;
/** For an event's id, type and metadata. */
const OVERHEAD_BYTES = 160;
const MAX_RIVAL_APPENDS = 50;
const MIN_POLL_MS = 1000;

/** In the index, `event` is a digest of the content. */
type Indexed = NewEntry & { readonly body: string };

class RivalAppend extends Error {}

/**
 * The log in EventStoreDB. That does not keep ids unique, so repeats are found in a SQL index that
 * has caught up with the stream; appending at the index's end makes sure that it has.
 */
export class EventStoreLog implements EventLog {
  private readonly streams: TenantStreams;
  private readonly index: SqlEventLog;
  private polled: { until: number; heads: TenantPosition[] } = { until: 0, heads: [] };

  constructor(
    url: string,
    private readonly database: Database,
    private readonly clock: () => RecordedTime,
    private readonly identifier: EventIdentifier,
  ) {
    this.streams = new TenantStreams(new Streams(url));
    this.index = new SqlEventLog(database, clock, identifier);
  }

  async append(
    tenant: string,
    chunks: Chunks<NewEntry>,
    sender?: string,
    note?: AppendNote,
  ): Promise<Receipt> {
    let [input, duplicates] = [this.digested(chunks) as Chunks<Indexed>, 0];
    for (let attempt = 0; attempt < MAX_RIVAL_APPENDS; attempt++) {
      const fresh: (Indexed & LogEntry)[] = [];
      try {
        return await this.caughtUp(tenant, async (session) => {
          let bytes = 0;
          const onFresh = (entries: readonly (Indexed & LogEntry)[]): void => {
            for (const entry of entries) {
              if ((bytes += sizeOf(entry.body)) > MAX_APPEND_BYTES) throw tooLargeToAppend();
              fresh.push(entry);
            }
          };
          const receipt = await appendEntries(session, tenant, input, this.clock(), {
            identifier: this.identifier,
            sender,
            note,
            onFresh,
          });
          duplicates += receipt.duplicates;
          const stored = await this.streams.append(
            tenant,
            fresh.map((entry) => ({ ...entry, event: entry.body })),
          );
          if (!stored) throw new RivalAppend();
          return { ...receipt, duplicates };
        });
      } catch (error) {
        if (!(error instanceof RivalAppend)) throw error;
        input = [
          fresh.map(({ source, id, event, body, index, line, original }) => ({
            source,
            id,
            event,
            body,
            index,
            line,
            original,
          })),
        ];
      }
    }
    throw new LedgerError('store-busy', 'Other writers kept appending to the stream. Try again.');
  }

  appendSmallBatch(
    tenant: string,
    entries: readonly NewEntry[],
    sender?: string,
  ): Promise<Receipt> {
    return this.append(tenant, [entries], sender);
  }

  /** A restore that breaks off leaves a sound prefix, and carries on from there when run again. */
  async restore(tenant: string, read: () => Chunks<NewEntry>, sender?: string): Promise<Receipt> {
    for await (const piece of inPieces(read())) {
      if (piece.some(({ event }) => sizeOf(event) > MAX_APPEND_BYTES)) throw tooLargeToAppend();
    }
    let total: Receipt = { accepted: 0, duplicates: 0, position: 0 };
    for await (const piece of inPieces(read())) {
      const { accepted, duplicates, position } = await this.append(tenant, [piece], sender);
      total = {
        accepted: total.accepted + accepted,
        duplicates: total.duplicates + duplicates,
        position,
      };
    }
    return total;
  }

  rehearse(tenant: string, chunks: Chunks<NewEntry>): Promise<Receipt> {
    return rolledBack(
      (work) => this.caughtUp(tenant, work),
      (session) =>
        appendEntries(session, tenant, this.digested(chunks), this.clock(), {
          identifier: this.identifier,
        }),
    );
  }

  read(tenant: string, after: Position, limit: number): Promise<LogEntry[]> {
    return this.streams.read(tenant, after, limit);
  }

  async pick(tenant: string, positions: readonly Position[]): Promise<LogEntry[]> {
    const wanted = distinct(positions).sort(ascending);
    const entries: LogEntry[] = [];
    let size = 0;
    for (const { after, length } of runsOf(wanted)) {
      for await (const chunk of entriesBetween(this, tenant, after, after + length)) {
        for (const entry of chunk) size += entry.event.length;
        if (size > MAX_READ_BYTES) throw tooMuchToRead();
        entries.push(...chunk);
      }
    }
    return whole(tenant, wanted, entries);
  }

  async identities(tenant: string): Promise<IdentityIndex> {
    await this.caughtUp(tenant, () => Promise.resolve());
    return this.index.identities(tenant);
  }

  leastVersion(tenant: string): Promise<number> {
    return this.index.leastVersion(tenant);
  }

  head(tenant: string): Promise<Position> {
    return this.streams.head(tenant);
  }

  /** The index knows of appends through this database at once. The streams are polled for others. */
  async heads(): Promise<TenantPosition[]> {
    if (performance.now() >= this.polled.until) {
      const start = performance.now();
      const heads: TenantPosition[] = [];
      for (const name of await this.streams.tenants())
        heads.push({ name, position: await this.streams.length(name) });
      const end = performance.now();
      this.polled = { heads, until: end + Math.max(MIN_POLL_MS, 10 * (end - start)) };
    }
    const ends = new Map<string, Position>();
    for (const { name, position } of [...this.polled.heads, ...(await this.index.heads())]) {
      if (position > (ends.get(name) ?? 0)) ends.set(name, position);
    }
    return [...ends].map(([name, position]) => ({ name, position }));
  }

  async positionAt(tenant: string, knownAt: RecordedTime): Promise<Position> {
    await this.caughtUp(tenant, () => Promise.resolve());
    return this.index.positionAt(tenant, knownAt);
  }

  ping(): Promise<void> {
    return this.streams.ping();
  }

  close(): Promise<void> {
    this.streams.close();
    return Promise.resolve();
  }

  private caughtUp<T>(tenant: string, work: (session: Session) => Promise<T>): Promise<T> {
    return this.database.write(lockOfLog(tenant), async (session) => {
      const [head, indexed] = [await this.head(tenant), await findHead(session, tenant)];
      if (indexed) await this.assertIndexFits(session, tenant, indexed);
      for await (const entries of entriesBetween(this, tenant, indexed?.position ?? 0, head)) {
        await appendEntries(session, tenant, [entries.map((entry) => this.indexed(entry))], 0, {
          identifier: this.identifier,
        });
      }
      return work(session);
    });
  }

  private digestOf(event: string): string {
    return `"${hash('sha256', this.identifier.contentOf(event), 'base64url')}"`;
  }

  private async *digested(chunks: Chunks<NewEntry>): AsyncGenerator<Indexed[]> {
    for await (const chunk of chunks)
      yield chunk.map((entry) => ({
        ...entry,
        event: this.digestOf(entry.event),
        body: entry.event,
      }));
  }

  private indexed({ event, position, recordedAt }: LogEntry): Indexed {
    const { source, id } = this.identifier.identityOf(JSON.parse(event));
    return {
      source,
      id,
      event: this.digestOf(event),
      body: event,
      original: { position, recordedAt },
    };
  }

  private async assertIndexFits(
    session: Session,
    tenant: string,
    end: { tenant: number; position: Position },
  ): Promise<void> {
    const [indexed] = await new EntryTable(session, end.tenant).at([end.position]);
    const [stored] = await this.read(tenant, end.position - 1, 1);
    if (stored && indexed?.event === this.digestOf(stored.event)) return;
    throw damaged(
      tenant,
      `the stream does not hold the entry that was stored at position ${end.position}`,
    );
  }
}

function sizeOf(event: string): number {
  return Buffer.byteLength(event) + OVERHEAD_BYTES;
}

function tooLargeToAppend(): LedgerError {
  return new LedgerError(
    'too-large',
    'EventStoreDB stores at most 1 MiB of new events at a time, about 2,500 of them. Split the input.',
  );
}

async function* inPieces(chunks: Chunks<NewEntry>): AsyncGenerator<NewEntry[]> {
  let piece: NewEntry[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    for (const entry of chunk) {
      if (piece.length > 0 && bytes + sizeOf(entry.event) > MAX_APPEND_BYTES) {
        yield piece;
        [piece, bytes] = [[], 0];
      }
      piece.push(entry);
      bytes += sizeOf(entry.event);
    }
  }
  yield piece;
}

function runsOf(positions: readonly Position[]): { after: Position; length: number }[] {
  const runs: { after: Position; length: number }[] = [];
  for (const position of positions) {
    const run = runs.at(-1);
    if (run && run.after + run.length + 1 === position) run.length++;
    else runs.push({ after: position - 1, length: 1 });
  }
  return runs;
}
