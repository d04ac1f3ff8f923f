import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '@whocould/config';
import { formatList, LedgerError } from '@whocould/domain';
import { EDITION_NAMES } from '@whocould/policy';
import { QlikClient, type QlikCredentials } from './qlik-client';
import type { SyncContext, SyncDependencies, SyncRoundResult } from './sync-context';
import { SyncRound, SyncRoundError, type SyncRoundOptions } from './sync-round';
import { SyncState } from './sync-state';

/** A snapshot takes thousands of requests, so one that failed is not tried again with every poll. */
const SNAPSHOT_RETRY_MS = 15 * 60_000;

/** Keeps one ledger tenant in sync with one Qlik tenant. */
export class QlikSync {
  private readonly context: SyncContext;

  constructor(
    tenant: string,
    settings: Settings,
    services: SyncDependencies,
    stop: AbortSignal,
    onProgress: (text: string) => void = () => undefined,
  ) {
    const { qlikUrl, qlikEdition, qlikRequestsPerMinute } = settings;
    if (qlikUrl === undefined)
      throw new LedgerError(
        'invalid-settings',
        'Name the Qlik tenant with --qlik-url or WHOCOULD_QLIK_URL.',
      );
    const editions = ['newest', 'none', ...EDITION_NAMES];
    if (!editions.includes(qlikEdition))
      throw new LedgerError(
        'invalid-settings',
        `--qlik-edition must be ${formatList(editions, 'or')}.`,
      );
    const client = new QlikClient(qlikUrl, readCredentials(settings), qlikRequestsPerMinute, stop);
    const state = new SyncState(services.store, services.readers, tenant, qlikUrl);
    this.context = { tenant, settings, services, client, state, stop, onProgress };
  }

  /** Throws a `SyncRoundError` if any part failed, but only after the others have run. */
  runOnce(options: SyncRoundOptions): Promise<SyncRoundResult> {
    return new SyncRound(this.context, options).run();
  }

  /** Polls until stopped. A failed round is reported, and the next one resumes from the cursors. */
  async follow(
    first: Partial<SyncRoundOptions>,
    report: (outcome: SyncRoundResult | Error) => Promise<void> | void,
  ): Promise<void> {
    const { settings, services, state, stop } = this.context;
    const pollMs = settings.qlikPollSeconds * 1000;
    const snapshotMs = settings.qlikSnapshotSeconds * 1000;
    const pause = (): Promise<unknown> =>
      sleep(pollMs, undefined, { signal: stop }).catch(() => null);
    for (let once = first; !stop.aborted; await pause()) {
      try {
        const now = services.store.clock();
        const claimExpiry = now + pollMs - Math.random();
        // With several instances, the first to claim the round runs it.
        const {
          claimedUntil,
          snapshotAt = -Infinity,
          snapshotFailedAt = -Infinity,
        } = await state.update((old) =>
          (old.claimedUntil ?? 0) > now ? {} : { claimedUntil: claimExpiry },
        );
        if (claimedUntil !== claimExpiry) continue;
        const isDue = now - snapshotAt >= snapshotMs || once.confirmRemovals === true;
        const mayTry =
          once === first || now - snapshotFailedAt >= Math.min(snapshotMs, SNAPSHOT_RETRY_MS);
        await report(
          await this.runOnce({ ...once, snapshot: first.snapshot !== false && isDue && mayTry }),
        );
        once = {};
      } catch (error) {
        if (error instanceof SyncRoundError) once = remainingOptions(once, error.result);
        if (!(stop.aborted as boolean)) await report(error as Error);
      }
    }
  }
}

/** `since` and `confirmRemovals` apply only until the part that they are for has succeeded. */
function remainingOptions(
  { since, confirmRemovals }: Partial<SyncRoundOptions>,
  { failed, snapshot }: SyncRoundResult,
): Partial<SyncRoundOptions> {
  return {
    since: failed?.includes('events') ? since : undefined,
    confirmRemovals: snapshot ? undefined : confirmRemovals,
  };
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
