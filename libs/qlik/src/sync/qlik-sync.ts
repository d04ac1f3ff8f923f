import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '@whocould/config';
import { formatTime, LedgerError, quoted, type ValidTime } from '@whocould/domain';
import type { MessageIngestor, Quarantine } from '@whocould/ingest';
import type { Store } from '@whocould/storage';
import type { SnapshotOutcome, Snapshots } from '../snapshot/snapshots';
import { readAudits, RETENTION_MS } from './audit-reader';
import { fetchLists } from './fetch-lists';
import { type Credentials, QlikClient } from './qlik-client';

/** Qlik does not say how late an event may appear in the Audits API. */
const OVERLAP_MS = 15 * 60_000;
const SYNC_SENDER = 'qlik-sync';

interface Progress {
  readonly origin: string;
  readonly readTo?: ValidTime;
  readonly snapshotAt?: ValidTime;
  /** Until then, one follower has claimed the round. */
  readonly claimedUntil?: number;
}

export interface RoundOptions {
  readonly since?: ValidTime;
  readonly snapshot: boolean;
  readonly confirmRemovals?: boolean;
}

export interface Round {
  accepted: number;
  duplicates: number;
  ignored: number;
  quarantined: number;
  readTo: string;
  warnings: string[];
  snapshot?: SnapshotOutcome;
}

export interface SyncServices {
  readonly store: Store;
  readonly messages: MessageIngestor;
  readonly quarantine: Quarantine;
  readonly snapshots: Snapshots;
}

/** Keeps one tenant of the ledger in step with one of Qlik's. */
export class QlikSync {
  private readonly client: QlikClient;

  constructor(
    private readonly tenant: string,
    private readonly settings: Settings,
    private readonly ledger: SyncServices,
    private readonly stop: AbortSignal,
  ) {
    if (settings.qlikUrl === undefined) {
      throw new LedgerError(
        'invalid-settings',
        'Name the Qlik tenant with --qlik-url or WHOCOULD_QLIK_URL.',
      );
    }
    this.client = new QlikClient(settings.qlikUrl, credentialsIn(settings), stop);
  }

  /** The lists come first and are compared last, when the events up to their time are in. */
  async runOnce({ since, snapshot, confirmRemovals }: RoundOptions): Promise<Round> {
    const { clock } = this.ledger.store;
    const { readTo } = await this.progress();
    const startedAt: number = clock();
    const lists = snapshot ? await fetchLists(this.client) : undefined;
    const now: number = clock();
    const resumeAt = readTo === undefined ? now - RETENTION_MS : readTo - OVERLAP_MS;
    const from =
      since === undefined ? resumeAt : Math.min(since, readTo === undefined ? since : resumeAt);
    const round = await this.readEvents(from, now);
    if (!lists) return round;
    const outcome = await this.ledger.snapshots.apply(this.tenant, lists, {
      asOf: now,
      startedAt,
      confirmRemovals,
      sender: SYNC_SENDER,
    });
    await this.progress(() => ({ snapshotAt: now }));
    return { ...round, snapshot: outcome };
  }

  /** Runs until the signal. A round that fails is reported, and the next carries on from the cursor. */
  async follow(
    first: Partial<RoundOptions>,
    report: (outcome: Round | Error) => Promise<void> | void,
  ): Promise<void> {
    const pollMs = this.settings.qlikPollSeconds * 1000;
    const pause = (): Promise<unknown> =>
      sleep(pollMs, undefined, { signal: this.stop }).catch(() => null);
    for (let once = first; !this.stop.aborted; await pause()) {
      try {
        const now = this.ledger.store.clock();
        const mine = now + pollMs - Math.random();
        // Of several instances, the first to come takes the round.
        const { claimedUntil, snapshotAt = -Infinity } = await this.progress((old) =>
          (old.claimedUntil ?? 0) > now ? {} : { claimedUntil: mine },
        );
        if (claimedUntil !== mine) continue;
        const isDue = now - snapshotAt >= this.settings.qlikSnapshotSeconds * 1000;
        await report(
          await this.runOnce({
            ...once,
            snapshot: first.snapshot !== false && (isDue || once.confirmRemovals === true),
          }),
        );
        // A backfill or a confirmation is for one round, not for all to come.
        once = {};
      } catch (error) {
        if (!(this.stop.aborted as boolean)) await report(error as Error);
      }
    }
  }

  private async readEvents(from: ValidTime, to: ValidTime): Promise<Round> {
    const { messages, quarantine } = this.ledger;
    const round: Round = {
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
      await quarantine.admit(delivered.rejections);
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

  private async progress(change?: (old: Progress) => Partial<Progress>): Promise<Progress> {
    const [name, { origin }, { properties }] = [
      `qlik ${this.tenant}`,
      this.client,
      this.ledger.store,
    ];
    const parse = (text: string | undefined): Progress => {
      const stored = text === undefined ? { origin } : (JSON.parse(text) as Progress);
      if (stored.origin === origin || stored.readTo === undefined) return { ...stored, origin };
      throw new LedgerError(
        'invalid-settings',
        `The tenant ${quoted(this.tenant)} follows ${stored.origin}. Give another Qlik tenant a tenant of its own.`,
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

function credentialsIn({
  qlikApiKey: apiKey,
  qlikClientId: clientId,
  qlikClientSecret: clientSecret,
}: Settings): Credentials {
  if (apiKey !== undefined && (clientId ?? clientSecret) === undefined) return { apiKey };
  if (apiKey === undefined && clientId !== undefined && clientSecret !== undefined)
    return { clientId, clientSecret };
  throw new LedgerError(
    'invalid-settings',
    'Set either WHOCOULD_QLIK_API_KEY, or both WHOCOULD_QLIK_CLIENT_ID and WHOCOULD_QLIK_CLIENT_SECRET.',
  );
}
