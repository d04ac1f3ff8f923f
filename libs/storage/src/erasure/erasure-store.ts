import { type Database, migrate, type Session, Statement } from '@whocould/database';
import {
  chunksOf,
  ensureDefined,
  LedgerError,
  type Position,
  type RecordedTime,
  type Redactor,
} from '@whocould/domain';
import { CONTROLS_SCHEMA } from '../controls/controls-schema';
import { LongAppends } from '../controls/long-appends';
import { redactDues } from '../controls/webhook-store';
import { appendEntries, logLockName } from '../log/append-entries';
import { EntryTable } from '../log/entry-table';
import type {
  AppendReceipt,
  EventIdentifier,
  EventLog,
  LogEntry,
  NewEntry,
} from '../log/event-log';
import { toCanonicalEntry } from '../log/export-format';
import { findHead } from '../log/tenant-table';
import { QUARANTINE_LOCK } from '../records/quarantine-store';
import { readRedactions } from './read-erasures';
import { type RecordCounts, redactRecords } from './redact-records';
import { type Redaction, redactionHash } from './redaction-audit';

const ENTRIES_PER_READ = 50;

/** One erasure, worked out for the log as it is now. */
export interface LogErasure {
  readonly redactor: Redactor;
  /** The entries that the redactor changes, in order. */
  readonly positions: readonly Position[];
  /** The events that record the erasure. */
  record(redactions: readonly Redaction[], now: RecordedTime): NewEntry[];
}

export interface ErasureReceipt extends AppendReceipt {
  readonly records: RecordCounts;
}

const markFinished = new Statement(({ db }, args: { name: string; position: number }) =>
  db
    .updateTable('tenants')
    .set({ unfinishedErasure: 0 })
    .where('name', '=', args.name)
    .where('unfinishedErasure', '=', args.position),
);

const markUnfinished = new Statement(({ db }, args: { name: string; position: number }) =>
  db.updateTable('tenants').set({ unfinishedErasure: args.position }).where('name', '=', args.name),
);

const selectUnfinished = new Statement(({ db }, { name }: { name: string }) =>
  db.selectFrom('tenants').select('unfinishedErasure').where('name', '=', name),
);

/** The only code that changes an entry once it is stored. */
export class ErasureStore {
  constructor(
    private readonly database: Database,
    private readonly controls: Database,
    private readonly log: EventLog,
    private readonly clock: () => RecordedTime,
    private readonly identifier: EventIdentifier,
  ) {}

  /**
   * Redacts the log and the records and appends the erasure, in one transaction. `prepare` runs under the
   * tenant's lock, and may return nothing if there is nothing left to do.
   */
  apply(
    tenant: string,
    sender: string | undefined,
    prepare: () => Promise<LogErasure | undefined>,
  ): Promise<ErasureReceipt | undefined> {
    return this.database.write(logLockName(tenant), (session) => {
      const now = this.clock();
      return new LongAppends(this.controls, this.clock).announce(tenant, now, async () => {
        const erasure = await prepare();
        if (!erasure) return undefined;
        const { redactor } = erasure;
        const redactions = await this.redactEntries(session, tenant, erasure);
        const records = await redactRecords(session, tenant, redactor, { isDryRun: false });
        const receipt = await appendEntries(
          session,
          tenant,
          [erasure.record(redactions, now)],
          now,
          {
            identifier: this.identifier,
            sender: sender && redactor.actor(sender),
          },
        );
        await markUnfinished.run(session, { name: tenant, position: redactor.position });
        return { ...receipt, records };
      });
    });
  }

  /** Redacts what `apply` could not reach: the webhooks, and rows that others added while it ran. */
  async sweep(tenant: string): Promise<RecordCounts> {
    const redactor = ensureDefined(await this.log.redactor(tenant), 'a redactor');
    await this.database.write(QUARANTINE_LOCK, (session) =>
      redactRecords(session, tenant, redactor, { isDryRun: false }),
    );
    await migrate(this.controls, CONTROLS_SCHEMA);
    return this.controls.write(`webhooks ${tenant}`, async (session) => {
      await redactDues(session, tenant, redactor);
      return redactRecords(session, tenant, redactor, { part: 'controls', isDryRun: false });
    });
  }

  /** How many rows `apply` would change, or with `controls`, how many `sweep` would. */
  countRecords(tenant: string, redactor: Redactor, part?: 'controls'): Promise<RecordCounts> {
    return (part ? this.controls : this.database).read((session) =>
      redactRecords(session, tenant, redactor, { part, isDryRun: true }),
    );
  }

  /** The position of an erasure whose text may still be in the views or in free space, or 0. */
  async unfinished(tenant: string): Promise<Position> {
    const row = await this.database.read((session) =>
      selectUnfinished.first(session, { name: tenant }),
    );
    return row?.unfinishedErasure ?? 0;
  }

  /** Does nothing if a later erasure has begun. */
  markFinished(tenant: string, position: Position): Promise<void> {
    return this.database.write(logLockName(tenant), (session) =>
      markFinished.run(session, { name: tenant, position }),
    );
  }

  private async redactEntries(
    session: Session,
    tenant: string,
    { redactor, positions }: LogErasure,
  ): Promise<Redaction[]> {
    const head = ensureDefined(await findHead(session, tenant), 'the tenant');
    const table = new EntryTable(session, head.tenant);
    const bound = new Map<Position, string>();
    for (const { data } of await readRedactions(this.log, tenant))
      for (const { position, hash } of data.entries) bound.set(position, hash);

    const redactions: Redaction[] = [];
    for (const chunk of chunksOf(positions, ENTRIES_PER_READ)) {
      for (const entry of await table.at(chunk)) {
        const parsed = redactor.event(JSON.parse(entry.event));
        const originalLeaf = originalLeafOf(entry, bound);
        const redacted = { ...entry, event: JSON.stringify(parsed), originalLeaf };
        await table.redact({ ...redacted, ...this.identifier.identityOf(parsed) });
        redactions.push({
          position: entry.position,
          hash: redactionHash(toCanonicalEntry(redacted)),
        });
      }
    }
    return redactions;
  }
}

/** A second erasure must not vouch for what someone changed in an entry after the first. */
function originalLeafOf(entry: LogEntry, bound: ReadonlyMap<Position, string>): string {
  const hash = redactionHash(toCanonicalEntry(entry));
  if (entry.originalLeaf === undefined) return hash;
  if (bound.get(entry.position) === hash) return entry.originalLeaf;
  throw new LedgerError(
    'tampered',
    `Position ${entry.position} is not as its erasure left it, so nothing was erased. Run \`whocould verify\`.`,
  );
}
