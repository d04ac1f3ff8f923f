import { distinct, LedgerError, messageOf, type ValidTime } from '@whocould/domain';
import { NEWEST_EDITION } from '@whocould/policy';
import type { SyncPart } from '@whocould/storage';
import type { QlikLists } from '../snapshot/lists';
import type { QlikSnapshotResult } from '../snapshot/qlik-snapshot.service';
import { checkCredential, type CredentialCheck } from './credential';
import { EventImporter } from './event-importer';
import { fetchLists } from './fetch-lists';
import { MIN_STALE_MS, SYNC_SENDER, type SyncContext, type SyncRoundResult } from './sync-context';

const MISSED_SNAPSHOTS_UNTIL_STALE = 2;
const CLAIM_MARGIN_MS = 5000;

export interface SyncRoundOptions {
  readonly since?: ValidTime;
  readonly snapshot: boolean;
  readonly confirmRemovals?: boolean;
}

/** Part of a round failed. `result` is what the other parts did. */
export class SyncRoundError extends LedgerError {
  constructor(
    failures: readonly LedgerError[],
    readonly result: SyncRoundResult,
  ) {
    super(
      failures[0]?.code ?? 'qlik-unavailable',
      distinct(failures.map(({ message }) => message)).join(' '),
    );
  }
}

interface FetchedLists {
  readonly lists: QlikLists;
  readonly startedAt: ValidTime;
  readonly asOf: ValidTime;
}

/** One round of the sync. Each of its parts goes ahead whether or not the others fail. */
export class SyncRound {
  private readonly result: SyncRoundResult = {
    accepted: 0,
    duplicates: 0,
    ignored: 0,
    quarantined: 0,
    readTo: '',
    warnings: [],
  };
  private readonly failures = new Map<SyncPart, LedgerError>();
  private readonly importer: EventImporter;

  constructor(
    private readonly context: SyncContext,
    private readonly options: SyncRoundOptions,
  ) {
    this.importer = new EventImporter(context, this.result);
  }

  async run(): Promise<SyncRoundResult> {
    const { client, state, services, tenant } = this.context;
    await state.read();
    const credential = await this.attempt('events', () => checkCredential(client), {
      isWhole: false,
    });
    if (credential) {
      // The wrong tenant is a mistake in the settings, so it leaves no mark on the right one's status.
      await services.snapshots.assertOneTenant(
        tenant,
        credential.qlikTenant ? [credential.qlikTenant] : [],
      );
      await this.readAccess(credential);
      if (!credential.lackForEvents)
        await this.whilePolling(
          credential,
          this.attempt('usage', () => this.importer.readUsage(this.options.since)),
        );
    }
    if (this.failures.size === 0) return this.result;
    throw new SyncRoundError([...this.failures.values()], {
      ...this.result,
      failed: [...this.failures.keys()],
    });
  }

  /** The lists are fetched first but compared last, once the events up to that time are stored. */
  private async readAccess(credential: CredentialCheck): Promise<void> {
    const { services, tenant } = this.context;
    const isNew = (await services.store.log.head(tenant)) === 0;
    let fetched: FetchedLists | undefined;
    if (this.options.snapshot) {
      const fetching = this.attempt('snapshot', () => this.fetch(credential), { isWhole: false });
      fetched = await (isNew ? fetching : this.whilePolling(credential, fetching));
    }
    // A new ledger answers from its baseline at once, however long the older events then take.
    if (isNew && fetched) await this.compare(fetched);
    await this.readRecent(credential, this.options.since);
    if (!credential.lackForEvents)
      await this.whilePolling(
        credential,
        this.attempt('archive', () => this.importer.readArchive()),
      );
    // Those events may show grants that ended without a trace, so a baseline is then compared again.
    if (fetched && (!isNew || this.result.accepted > 0)) await this.compare(fetched);
  }

  private async fetch(credential: CredentialCheck): Promise<FetchedLists> {
    const { client, services, onProgress } = this.context;
    if (credential.lackForLists) throw credential.lackForLists;
    const startedAt: number = services.store.clock();
    const lists = await fetchLists(client, credential, onProgress);
    return { lists, startedAt, asOf: services.store.clock() as number };
  }

  private async compare({ lists, startedAt, asOf }: FetchedLists): Promise<void> {
    const { tenant, settings, services, state, onProgress } = this.context;
    const { qlikEdition, qlikSnapshotSeconds } = settings;
    onProgress("Comparing Qlik's lists with the ledger");
    await this.attempt('snapshot', async () => {
      // A comparison adds its own warnings, so each gets a copy.
      const found = await services.snapshots.apply(
        tenant,
        { ...lists, warnings: [...lists.warnings] },
        {
          asOf,
          startedAt,
          isRepeat: this.result.snapshot !== undefined,
          confirmRemovals: this.options.confirmRemovals,
          sender: SYNC_SENDER,
          edition:
            qlikEdition === 'none'
              ? undefined
              : qlikEdition === 'newest'
                ? NEWEST_EDITION
                : qlikEdition,
        },
      );
      this.result.snapshot = mergeSnapshots(this.result.snapshot, found);
      await services.projection.catchUp(tenant);
      await state.update(() => ({ snapshotAt: asOf, snapshotFailedAt: undefined }));
      const allowedMs = Math.max(
        MIN_STALE_MS,
        MISSED_SNAPSHOTS_UNTIL_STALE * qlikSnapshotSeconds * 1000,
      );
      await state.report('snapshot', { doneTo: asOf, dueBy: asOf + allowedMs });
    });
  }

  private async readRecent({ lackForEvents }: CredentialCheck, since?: ValidTime): Promise<void> {
    await this.attempt('events', async () => {
      if (lackForEvents) throw lackForEvents;
      await this.importer.readRecent(since);
    });
  }

  /** Keeps reading new events while slow work goes on, so that a revocation never waits for it. */
  private async whilePolling<T>(credential: CredentialCheck, work: Promise<T>): Promise<T> {
    const { settings, state } = this.context;
    const pollMs = settings.qlikPollSeconds * 1000;
    const ended = work.then(
      () => true,
      () => true,
    );
    for (;;) {
      let timer: NodeJS.Timeout | undefined;
      const due = new Promise<false>((resolve) => (timer = setTimeout(resolve, pollMs, false)));
      const hasEnded = await Promise.race([ended, due]);
      clearTimeout(timer);
      if (hasEnded) return work;
      try {
        // Renews the claim, so that no other instance starts the same work.
        const claimedUntil = this.context.services.store.clock() + pollMs + CLAIM_MARGIN_MS;
        await state.update(() => ({ claimedUntil }));
        await this.readRecent(
          credential,
          this.result.readTo === '' ? this.options.since : undefined,
        );
      } catch (error) {
        await ended;
        throw error;
      }
    }
  }

  /** Runs a part, or only its first step, and records a failure where answers and `doctor` see it. */
  private async attempt<T>(
    part: SyncPart,
    work: () => Promise<T>,
    { isWhole = true } = {},
  ): Promise<T | undefined> {
    const { state, stop, services } = this.context;
    try {
      const result = await work();
      if (isWhole) {
        this.failures.delete(part);
        await state.report(part, { failure: undefined });
      }
      return result;
    } catch (error) {
      if (stop.aborted || !(error instanceof LedgerError)) throw error;
      this.failures.set(part, error);
      await state.report(part, { failure: messageOf(error) });
      if (part === 'snapshot')
        await state.update(() => ({ snapshotFailedAt: services.store.clock() }));
      return undefined;
    }
  }
}

function mergeSnapshots(
  first: QlikSnapshotResult | undefined,
  second: QlikSnapshotResult,
): QlikSnapshotResult {
  if (!first) return second;
  return {
    ...second,
    differences: first.differences + second.differences,
    changes: first.changes,
    quarantined: first.quarantined + second.quarantined,
  };
}
