import { setTimeout as sleep } from 'node:timers/promises';
import type { Position } from '@whocould/domain';
import type { FindingsResponse } from '../questions/findings/findings.response';
import type { SummaryResponse } from '../questions/summary/summary.response';

/** Findings take a pass over all facts, so they are kept for many times as long as that took. */
const KEPT_FOR_COSTS = 50;
const PATIENCE_MS = 50;
const COUNTED_APART = ['record-start', 'quarantine'];

type Counts = SummaryResponse['findings'];

/** The counts of one tenant's findings, now and at the latest knowledge. Only the first caller waits for them. */
export class OpenFindings {
  private kept: Counts | undefined;
  private keptUntil = 0;
  private renewal: Promise<Counts> | undefined;

  constructor(private readonly find: () => Promise<FindingsResponse>) {}

  counts(latest: Position): Promise<Counts> {
    const { kept } = this;
    if (kept && (kept.position === latest || performance.now() < this.keptUntil))
      return Promise.resolve(kept);
    this.renewal ??= this.renew().finally(() => (this.renewal = undefined));
    return kept ? Promise.race([this.renewal, sleep(PATIENCE_MS, kept)]) : this.renewal;
  }

  private async renew(): Promise<Counts> {
    const [start, { counts, position }] = [performance.now(), await this.find()];
    const open = Object.entries(counts).filter(([kind]) => !COUNTED_APART.includes(kind));
    this.keptUntil = start + KEPT_FOR_COSTS * (performance.now() - start);
    return (this.kept = {
      counts: Object.fromEntries(open.map(([kind, count = 0]) => [kind, count])),
      position,
    });
  }
}
