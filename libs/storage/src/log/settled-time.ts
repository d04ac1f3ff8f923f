import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '@whocould/database';
import { formatTime, getOrAdd, LedgerError, type RecordedTime } from '@whocould/domain';
import { ANNOUNCE_EVERY_MS, type LongAppends } from '../controls/long-appends';
import { logLockName } from './append-entries';

/** How long to wait for an append whose entries will count as recorded by the time in question. */
const PATIENCE_MS = 2000;

/** Finds out when nothing more can be recorded at or before a time. */
export class SettledTime {
  private readonly turns = new Map<string, Promise<true>>();

  constructor(
    private readonly database: Database,
    private readonly longAppends: LongAppends,
    private readonly clock: () => RecordedTime,
  ) {}

  /** Appends take turns. So the time is settled once we get the lock, or once a later append is seen to hold it. */
  async waitFor(tenant: string, time: RecordedTime): Promise<void> {
    const start = this.clock();
    // An append may yet begin in this very millisecond.
    if (start <= time) await sleep(2);
    const turn = this.nextTurn(tenant);
    while (!(await Promise.race([turn, sleep(ANNOUNCE_EVERY_MS, false, { ref: false })]))) {
      for (const { name, since, heldAt } of await this.longAppends.heldAfter(time)) {
        if (name === tenant ? since > time : this.database.hasOneWriter) return;
        if (name !== tenant || heldAt < start + PATIENCE_MS) continue;
        throw new LedgerError(
          'store-busy',
          `An import is still running, and its events will count as recorded at ${formatTime(since)}. Ask with an earlier knownAt, or try again later.`,
        );
      }
    }
  }

  /** Questions share one place in the lock's queue, so that they cannot fill it. */
  private nextTurn(tenant: string): Promise<true> {
    return getOrAdd(this.turns, tenant, () => {
      const leaveQueue = (): void => {
        if (this.turns.get(tenant) === turn) this.turns.delete(tenant);
      };
      const turn = this.database.write(logLockName(tenant), () => {
        leaveQueue();
        return Promise.resolve(true as const);
      });
      turn.catch(leaveQueue);
      return turn;
    });
  }
}
