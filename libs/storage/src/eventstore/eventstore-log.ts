import { hash } from 'node:crypto';
import type { Database, Session } from '@whocould/database';
import {
  ascending,
  distinct,
  LedgerError,
  type Position,
  type RecordedTime,
} from '@whocould/domain';
import type { LongAppends } from '../controls/long-appends';
import {
  appendEntries,
  isErasure,
  logLockName,
  type Repeats,
  runAndRollBack,
} from '../log/append-entries';
import { EntryTable } from '../log/entry-table';
import type {
  AppendMetadata,
  Chunks,
  EventIdentifier,
  EventLog,
  IdentityIndex,
  LogEntry,
  NewEntry,
  AppendReceipt,
  TenantPosition,
} from '../log/event-log';
import {
  damagedLogError,
  readEntriesBetween,
  MAX_READ_BYTES,
  readTooLargeError,
  ensureNoGaps,
} from '../log/read-entries';
import { SqlEventLog } from '../log/sql-event-log';
import { findHead } from '../log/tenant-table';
import { StreamClient } from './stream-client';
import { TenantStreams } from './tenant-streams';

/** The smallest default limit among the server's versions. An append is atomic only up to it. */
const MAX_APPEND_BYTES = 2 ** 20;
/** For an event's id, type and metadata. */
const OVERHEAD_BYTES = 160;
const MAX_APPEND_ATTEMPTS = 50;
const MIN_POLL_MS = 1000;

/** In the index, `event` is a digest of the content. */
type IndexEntry = NewEntry & { readonly body: string };

class ConcurrentAppendError extends Error {}

/**
 * The log in EventStoreDB. The server does not enforce unique ids, so duplicates are found in a SQL index.
 * Each append expects the stream to end where the index does, which proves that the index is current.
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
    longAppends: LongAppends,
  ) {
    this.streams = new TenantStreams(new StreamClient(url));
    this.index = new SqlEventLog(database, clock, identifier, longAppends);
  }

  async append(
    tenant: string,
    chunks: Chunks<NewEntry>,
    sender?: string,
    note?: AppendMetadata,
  ): Promise<AppendReceipt> {
    let input = this.toDigestChunks(chunks) as Chunks<IndexEntry>;
    const repeats: Repeats = { count: 0, ranges: [] };
    for (let attempt = 0; attempt < MAX_APPEND_ATTEMPTS; attempt++) {
      const fresh: (IndexEntry & LogEntry)[] = [];
      try {
        return await this.withSyncedIndex(tenant, async (session) => {
          let bytes = 0;
          const onFresh = (entries: readonly (IndexEntry & LogEntry)[]): void => {
            for (const entry of entries) {
              if ((bytes += sizeOf(entry.body)) > MAX_APPEND_BYTES) throw appendTooLargeError();
              fresh.push(entry);
            }
          };
          const receipt = await appendEntries(session, tenant, input, this.clock(), {
            identifier: this.identifier,
            sender,
            note,
            repeats,
            isRepeat: this.hasFormat1Digest,
            onFresh,
          });
          const stored = await this.streams.append(
            tenant,
            fresh.map((entry) => ({ ...entry, event: entry.body })),
          );
          if (!stored) throw new ConcurrentAppendError();
          return receipt;
        });
      } catch (error) {
        if (!(error instanceof ConcurrentAppendError)) throw error;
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
  ): Promise<AppendReceipt> {
    return this.append(tenant, [entries], sender);
  }

  /** An interrupted restore leaves a valid prefix of the log, and resumes from there when run again. */
  async restore(
    tenant: string,
    read: () => Chunks<NewEntry>,
    sender?: string,
    note?: AppendMetadata,
  ): Promise<AppendReceipt> {
    for await (const piece of splitBySize(read())) {
      assertNoErasure(piece);
      if (piece.some(({ event }) => sizeOf(event) > MAX_APPEND_BYTES)) throw appendTooLargeError();
    }
    let total: AppendReceipt = { accepted: 0, duplicates: 0, position: 0 };
    for await (const piece of splitBySize(read())) {
      const { accepted, duplicates, position } = await this.append(tenant, [piece], sender, note);
      total = {
        accepted: total.accepted + accepted,
        duplicates: total.duplicates + duplicates,
        position,
      };
    }
    return total;
  }

  dryRun(tenant: string, chunks: Chunks<NewEntry>): Promise<AppendReceipt> {
    return runAndRollBack(
      (work) => this.withSyncedIndex(tenant, work),
      (session) =>
        appendEntries(session, tenant, this.toDigestChunks(chunks), this.clock(), {
          identifier: this.identifier,
          isRepeat: this.hasFormat1Digest,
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
    for (const { after, length } of toContiguousRanges(wanted)) {
      for await (const chunk of readEntriesBetween(this, tenant, after, after + length)) {
        for (const entry of chunk) size += entry.event.length;
        if (size > MAX_READ_BYTES) throw readTooLargeError();
        entries.push(...chunk);
      }
    }
    return ensureNoGaps(tenant, wanted, entries);
  }

  async identities(tenant: string): Promise<IdentityIndex> {
    await this.withSyncedIndex(tenant, () => Promise.resolve());
    return this.index.identities(tenant);
  }

  leastVersion(tenant: string): Promise<number> {
    return this.index.leastVersion(tenant);
  }

  lastErasure(): Promise<Position> {
    return Promise.resolve(0);
  }

  redactor(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  head(tenant: string): Promise<Position> {
    return this.streams.head(tenant);
  }

  /** The index shows appends made through this database at once. Other appends are found by polling. */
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
    if ((await this.index.head(tenant)) !== (await this.head(tenant)))
      await this.withSyncedIndex(tenant, () => Promise.resolve());
    return this.index.positionAt(tenant, knownAt);
  }

  ping(): Promise<void> {
    return this.streams.ping();
  }

  close(): Promise<void> {
    this.streams.close();
    return Promise.resolve();
  }

  private withSyncedIndex<T>(tenant: string, work: (session: Session) => Promise<T>): Promise<T> {
    return this.database.write(logLockName(tenant), async (session) => {
      const head = await this.head(tenant);
      const indexed = await findHead(session, tenant);
      if (indexed) await this.assertIndexMatchesStream(session, tenant, indexed);
      for await (const entries of readEntriesBetween(this, tenant, indexed?.position ?? 0, head)) {
        await appendEntries(session, tenant, [entries.map((entry) => this.indexed(entry))], 0, {
          identifier: this.identifier,
        });
      }
      return work(session);
    });
  }

  private digestOf(event: string): string {
    return toDigest(this.identifier.contentOf(event));
  }

  /** An index of store format 1 holds digests of the exact content. */
  private readonly hasFormat1Digest = (digest: string, { body }: { body: string }): boolean =>
    digest === toDigest(this.identifier.exactContentOf(body));

  private async *toDigestChunks(chunks: Chunks<NewEntry>): AsyncGenerator<IndexEntry[]> {
    for await (const chunk of chunks) {
      assertNoErasure(chunk);
      yield chunk.map((entry) => ({
        ...entry,
        event: this.digestOf(entry.event),
        body: entry.event,
      }));
    }
  }

  private indexed({ event, position, recordedAt }: LogEntry): IndexEntry {
    const { source, id } = this.identifier.identityOf(JSON.parse(event));
    return {
      source,
      id,
      event: this.digestOf(event),
      body: event,
      original: { position, recordedAt },
    };
  }

  private async assertIndexMatchesStream(
    session: Session,
    tenant: string,
    end: { tenant: number; position: Position },
  ): Promise<void> {
    const [indexed] = await new EntryTable(session, end.tenant).at([end.position]);
    const [stored] = await this.read(tenant, end.position - 1, 1);
    if (stored && indexed?.event === this.digestOf(stored.event)) return;
    if (stored && indexed && this.hasFormat1Digest(indexed.event, { body: stored.event })) return;
    throw damagedLogError(
      tenant,
      `the stream does not hold the entry that was stored at position ${end.position}`,
    );
  }
}

function toDigest(content: string): string {
  return `"${hash('sha256', content, 'base64url')}"`;
}

function assertNoErasure(entries: readonly NewEntry[]): void {
  if (!entries.some((entry) => entry.originalLeaf !== undefined || isErasure(entry))) return;
  throw new LedgerError(
    'invalid-request',
    'This export has an erasure, which a log in EventStoreDB cannot hold. Restore it on SQLite or PostgreSQL.',
  );
}

function sizeOf(event: string): number {
  return Buffer.byteLength(event) + OVERHEAD_BYTES;
}

function appendTooLargeError(): LedgerError {
  return new LedgerError(
    'too-large',
    'EventStoreDB stores at most 1 MiB of new events at a time, about 2,500 of them. Split the input.',
  );
}

async function* splitBySize(chunks: Chunks<NewEntry>): AsyncGenerator<NewEntry[]> {
  let piece: NewEntry[] = [];
  let bytes = 0;
  for await (const chunk of chunks) {
    for (const entry of chunk) {
      if (piece.length > 0 && bytes + sizeOf(entry.event) > MAX_APPEND_BYTES) {
        yield piece;
        piece = [];
        bytes = 0;
      }
      piece.push(entry);
      bytes += sizeOf(entry.event);
    }
  }
  yield piece;
}

function toContiguousRanges(positions: readonly Position[]): { after: Position; length: number }[] {
  const ranges: { after: Position; length: number }[] = [];
  for (const position of positions) {
    const range = ranges.at(-1);
    if (range && range.after + range.length + 1 === position) range.length++;
    else ranges.push({ after: position - 1, length: 1 });
  }
  return ranges;
}
