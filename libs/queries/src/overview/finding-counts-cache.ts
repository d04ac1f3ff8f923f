import { setTimeout as sleep } from 'node:timers/promises';
import type { Position } from '@whocould/domain';
import type { FindingsResponse } from '../questions/findings/findings.response';
import type { SummaryResponse } from '../questions/summary/summary.response';

/** A tenant may have very many findings, so the result is cached for this many times as long as it took. */
const TTL_FACTOR = 50;
const REFRESH_WAIT_MS = 50;
const EXCLUDED_KINDS = ['record-start', 'quarantine'];

type Counts = SummaryResponse['findings'];

/** Caches a tenant's current finding counts. Once it has some, a slow refresh returns the stale ones. */
export class FindingCountsCache {
  private cached: Counts | undefined;
  private expiresAt = 0;
  private pendingRefresh: Promise<Counts> | undefined;

  constructor(private readonly loadFindings: () => Promise<FindingsResponse>) {}

  counts(latest: Position): Promise<Counts> {
    const { cached } = this;
    if (cached && (cached.position === latest || performance.now() < this.expiresAt))
      return Promise.resolve(cached);
    this.pendingRefresh ??= this.refresh().finally(() => (this.pendingRefresh = undefined));
    return cached
      ? Promise.race([this.pendingRefresh, sleep(REFRESH_WAIT_MS, cached)])
      : this.pendingRefresh;
  }

  private async refresh(): Promise<Counts> {
    const start = performance.now();
    const { counts, position } = await this.loadFindings();
    const open = Object.entries(counts).filter(([kind]) => !EXCLUDED_KINDS.includes(kind));
    this.expiresAt = start + TTL_FACTOR * (performance.now() - start);
    return (this.cached = {
      counts: Object.fromEntries(open.map(([kind, count = 0]) => [kind, count])),
      position,
    });
  }
}
