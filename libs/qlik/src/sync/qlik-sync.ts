import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '@whocould/config';
import { formatTime, LedgerError, quote, type ValidTime } from '@whocould/domain';
import type { MessageIngestService, QuarantineService } from '@whocould/ingest';
import type { Store } from '@whocould/storage';
import type { QlikSnapshotResult, QlikSnapshotService } from '../snapshot/qlik-snapshot.service';
import { readAudits, RETENTION_MS } from './audit-reader';
import { fetchLists } from './fetch-lists';
import { type QlikCredentials, QlikClient } from './qlik-client';

/** Qlik does not say how late an event may appear in the Audits API. */
const OVERLAP_MS = 15 * 60_000;
const SYNC_SENDER = 'qlik-sync';

interface SyncProgress {
  readonly origin: string;
  readonly readTo?: ValidTime;
  readonly snapshotAt?: ValidTime;
  /** One instance has claimed the current round until this time. */
  readonly claimedUntil?: number;
}

export interface SyncRoundOptions {
  readonly since?: ValidTime;
  readonly snapshot: boolean;
  readonly confirmRemovals?: boolean;
}

export interface SyncRoundResult {
  accepted: number;
  duplicates: number;
  ignored: number;
  quarantined: number;
  readTo: string;
  warnings: string[];
  snapshot?: QlikSnapshotResult;
}

export interface SyncDependencies {
  readonly store: Store;
  readonly messages: MessageIngestService;
  readonly quarantine: QuarantineService;
  readonly snapshots: QlikSnapshotService;
}

/** Keeps one ledger tenant in sync with one Qlik tenant. */
export class QlikSync {
  private readonly client: QlikClient;

  constructor(
    private readonly tenant: string,
    private readonly settings: Settings,
    private readonly services: SyncDependencies,
    private readonly stop: AbortSignal,
  ) {
    if (settings.qlikUrl === undefined) {
      throw new LedgerError(
        'invalid-settings',
        'Name the Qlik tenant with --qlik-url or WHOCOULD_QLIK_URL.',
      );
    }
    this.client = new QlikClient(settings.qlikUrl, readCredentials(settings), stop);
  }

  /** Fetches the lists first but compares them last, once the events up to that time are stored. */
  async runOnce({ since, snapshot, confirmRemovals }: SyncRoundOptions): Promise<SyncRoundResult> {
    const { clock } = this.services.store;
    const { readTo } = await this.progress();
    const startedAt: number = clock();
    const lists = snapshot ? await fetchLists(this.client) : undefined;
    const now: number = clock();
    const resumeAt = readTo === undefined ? now - RETENTION_MS : readTo - OVERLAP_MS;
    const from =
      since === undefined ? resumeAt : Math.min(since, readTo === undefined ? since : resumeAt);
    const round = await this.readEvents(from, now);
    if (!lists) return round;
    const outcome = await this.services.snapshots.apply(this.tenant, lists, {
      asOf: now,
      startedAt,
      confirmRemovals,
      sender: SYNC_SENDER,
    });
    await this.progress(() => ({ snapshotAt: now }));
    return { ...round, snapshot: outcome };
  }

  /** Polls until stopped. A failed round is reported, and the next one resumes from the cursor. */
  async follow(
    first: Partial<SyncRoundOptions>,
    report: (outcome: SyncRoundResult | Error) => Promise<void> | void,
  ): Promise<void> {
    const pollMs = this.settings.qlikPollSeconds * 1000;
    const pause = (): Promise<unknown> =>
      sleep(pollMs, undefined, { signal: this.stop }).catch(() => null);
    for (let once = first; !this.stop.aborted; await pause()) {
      try {
        const now = this.services.store.clock();
        const claimExpiry = now + pollMs - Math.random();
        // With several instances, the first to claim the round runs it.
        const { claimedUntil, snapshotAt = -Infinity } = await this.progress((old) =>
          (old.claimedUntil ?? 0) > now ? {} : { claimedUntil: claimExpiry },
        );
        if (claimedUntil !== claimExpiry) continue;
        const isDue = now - snapshotAt >= this.settings.qlikSnapshotSeconds * 1000;
        await report(
          await this.runOnce({
            ...once,
            snapshot: first.snapshot !== false && (isDue || once.confirmRemovals === true),
          }),
        );
        // `since` and `confirmRemovals` apply only until a round has succeeded.
        once = {};
      } catch (error) {
        if (!(this.stop.aborted as boolean)) await report(error as Error);
      }
    }
  }

  private async readEvents(from: ValidTime, to: ValidTime): Promise<SyncRoundResult> {
    const { messages, quarantine } = this.services;
    const round: SyncRoundResult = {
      accepted: 0,
      duplicates: 0,
      ignored: 0,
      quarantined: 0,
      readTo: formatTime(to),
      warnings: [],
    };
    for await (const { items, completeTo, warning } of readAudits(this.client, { from, to })) {
      const delivered = await messages.ingest(
        items.map((item) => ({
          tenant: this.tenant,
          origin: { via: 'sync' },
          payload: Buffer.from(JSON.stringify(item)),
        })),
        SYNC_SENDER,
      );
      await quarantine.add(delivered.rejections);
      for (const count of ['accepted', 'duplicates', 'ignored'] as const)
        round[count] += delivered[count];
      round.quarantined += delivered.rejections.length;
      if (warning && !round.warnings.includes(warning)) round.warnings.push(warning);
      if (completeTo !== undefined)
        await this.progress(({ readTo = completeTo }) => ({
          readTo: Math.max(readTo, completeTo),
        }));
    }
    return round;
  }

  private async progress(
    change?: (old: SyncProgress) => Partial<SyncProgress>,
  ): Promise<SyncProgress> {
    const name = `qlik ${this.tenant}`;
    const { origin } = this.client;
    const { properties } = this.services.store;
    const parse = (text: string | undefined): SyncProgress => {
      const stored = text === undefined ? { origin } : (JSON.parse(text) as SyncProgress);
      if (stored.origin === origin || stored.readTo === undefined) return { ...stored, origin };
      throw new LedgerError(
        'invalid-settings',
        `The tenant ${quote(this.tenant)} follows ${stored.origin}. Give another Qlik tenant a tenant of its own.`,
      );
    };
    if (!change) return parse(await properties.get(name));
    return parse(
      await properties.update(name, (text) =>
        JSON.stringify({ ...parse(text), ...change(parse(text)) }),
      ),
    );
  }
}

function readCredentials({
  qlikApiKey: apiKey,
  qlikClientId: clientId,
  qlikClientSecret: clientSecret,
}: Settings): QlikCredentials {
  if (apiKey !== undefined && (clientId ?? clientSecret) === undefined) return { apiKey };
  if (apiKey === undefined && clientId !== undefined && clientSecret !== undefined)
    return { clientId, clientSecret };
  throw new LedgerError(
    'invalid-settings',
    'Set either WHOCOULD_QLIK_API_KEY, or both WHOCOULD_QLIK_CLIENT_ID and WHOCOULD_QLIK_CLIENT_SECRET.',
  );
}
