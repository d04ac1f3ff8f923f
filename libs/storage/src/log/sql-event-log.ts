import type { Database, Session } from '@whocould/database';
import { chunksOf, type Position, type RecordedTime, type Redactor } from '@whocould/domain';
import type { LongAppends } from '../controls/long-appends';
import { RedactorCache } from '../erasure/redactor-cache';
import { appendEntries, logLockName, runAndRollBack } from './append-entries';
import { EntryTable } from './entry-table';
import type {
  AppendMetadata,
  Chunks,
  EventIdentifier,
  EventLog,
  IdentityIndex,
  EventLocation,
  LogEntry,
  NewEntry,
  AppendReceipt,
  TenantPosition,
} from './event-log';
import { GroupCommit, MAX_GROUP_ENTRIES } from './group-commit';
import { MAX_READ_BYTES, readTooLargeError, ensureNoGaps } from './read-entries';
import { SettledTime } from './settled-time';
import { findHead, listHeads, type LogHead } from './tenant-table';

const IDENTITIES_PER_QUERY = 2000;

export class SqlEventLog implements EventLog {
  private readonly settledTime: SettledTime;
  private readonly redactors: RedactorCache;
  private readonly groupCommit = new GroupCommit((tenant, entries, sender, onFresh) =>
    this.withLogLock(tenant, (session) =>
      appendEntries(session, tenant, [entries], this.clock(), {
        identifier: this.identifier,
        redactors: this.redactors,
        sender,
        onFresh,
      }),
    ),
  );

  constructor(
    private readonly database: Database,
    private readonly clock: () => RecordedTime,
    private readonly identifier: EventIdentifier,
    private readonly longAppends: LongAppends,
  ) {
    this.redactors = new RedactorCache(identifier);
    this.settledTime = new SettledTime(database, longAppends, clock);
  }

  append(
    tenant: string,
    chunks: Chunks<NewEntry>,
    sender?: string,
    note?: AppendMetadata,
  ): Promise<AppendReceipt> {
    return this.withLogLock(tenant, (session) => {
      const now = this.clock();
      return this.longAppends.announce(tenant, now, () =>
        appendEntries(session, tenant, chunks, now, {
          identifier: this.identifier,
          redactors: this.redactors,
          sender,
          note,
        }),
      );
    });
  }

  appendSmallBatch(
    tenant: string,
    entries: readonly NewEntry[],
    sender?: string,
  ): Promise<AppendReceipt> {
    return entries.length <= MAX_GROUP_ENTRIES
      ? this.groupCommit.append(tenant, entries, sender)
      : this.append(tenant, [entries], sender);
  }

  restore(
    tenant: string,
    read: () => Chunks<NewEntry>,
    sender?: string,
    note?: AppendMetadata,
  ): Promise<AppendReceipt> {
    return this.append(tenant, read(), sender, note);
  }

  dryRun(tenant: string, chunks: Chunks<NewEntry>): Promise<AppendReceipt> {
    return runAndRollBack(
      (work) => this.withLogLock(tenant, work),
      (session) =>
        this.longAppends.announce(tenant, undefined, () =>
          appendEntries(session, tenant, chunks, this.clock(), {
            identifier: this.identifier,
            redactors: this.redactors,
          }),
        ),
    );
  }

  read(tenant: string, after: Position, limit: number): Promise<LogEntry[]> {
    return this.withEntries(tenant, async (entries, head) => {
      let length = Math.max(0, Math.min(limit, head.position - after));
      while (length > 1 && (await entries.bytesBetween(after, after + length)) > MAX_READ_BYTES) {
        length >>= 1;
      }
      const positions = Array.from({ length }, (_, index) => after + index + 1);
      return ensureNoGaps(tenant, positions, await entries.between(after, after + length));
    });
  }

  pick(tenant: string, positions: readonly Position[]): Promise<LogEntry[]> {
    return this.withEntries(tenant, async (entries) => {
      if ((await entries.bytesAt(positions)) > MAX_READ_BYTES) throw readTooLargeError();
      return ensureNoGaps(tenant, positions, await entries.at(positions));
    });
  }

  async identities(tenant: string): Promise<IdentityIndex> {
    const redactor = await this.redactor(tenant);
    return {
      storedAs: (identity) => redactor?.identity(identity) ?? identity,
      find: async (identities) => {
        const found: EventLocation[][] = [];
        for (const chunk of chunksOf(identities, IDENTITIES_PER_QUERY)) {
          found.push(await this.withEntries(tenant, (entries) => entries.locate(chunk)));
        }
        return found.flat();
      },
      findBySource: (source, limit) =>
        this.withEntries(tenant, (entries) => entries.findBySource(source, limit)),
    };
  }

  async leastVersion(tenant: string): Promise<number> {
    return (await this.database.read((session) => findHead(session, tenant)))?.leastVersion ?? 0;
  }

  async lastErasure(tenant: string): Promise<Position> {
    return (await this.database.read((session) => findHead(session, tenant)))?.lastErasure ?? 0;
  }

  redactor(tenant: string): Promise<Redactor | undefined> {
    return this.database.read(async (session) =>
      this.redactors.get(session, await findHead(session, tenant)),
    );
  }

  async head(tenant: string): Promise<Position> {
    return (await this.database.read((session) => findHead(session, tenant)))?.position ?? 0;
  }

  heads(): Promise<TenantPosition[]> {
    return this.database.read(listHeads);
  }

  async positionAt(tenant: string, knownAt: RecordedTime): Promise<Position> {
    const head = await this.database.read((session) => findHead(session, tenant));
    if (!head || head.recordedAt <= knownAt) await this.settledTime.waitFor(tenant, knownAt);
    return this.database.read(async (session) => {
      const end = await findHead(session, tenant);
      return end ? new EntryTable(session, end.tenant).lastRecordedBy(knownAt, end.position) : 0;
    });
  }

  async ping(): Promise<void> {
    await this.head('');
  }

  /** The database belongs to the store, which closes it. */
  close(): Promise<void> {
    return Promise.resolve();
  }

  private withLogLock<T>(tenant: string, work: (session: Session) => Promise<T>): Promise<T> {
    return this.database.write(logLockName(tenant), work);
  }

  private withEntries<Row>(
    tenant: string,
    work: (entries: EntryTable, head: LogHead) => Promise<Row[]>,
  ): Promise<Row[]> {
    return this.database.read(async (session) => {
      const head = await findHead(session, tenant);
      return head ? work(new EntryTable(session, head.tenant), head) : [];
    });
  }
}
