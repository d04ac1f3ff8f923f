import {
  MIN_TIME,
  DAY_MS,
  FOREVER,
  formatTime,
  instantPeriod,
  ensureDefined,
  type ValidTime,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { Store } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import { findTenantCaveats } from '../caveats/caveats';
import { type Consistency, type ParsedQuery, parseWholeNumber } from '../parameters/query';
import type { FindingsResponse } from '../questions/findings/findings.response';
import type { SummaryResponse } from '../questions/summary/summary.response';
import type { TrendsResponse } from '../questions/trends/trends.response';
import { wholeRecordFields } from '../responses/fields';
import { paginateList } from '../responses/paging';
import type { SnapshotService } from '../snapshot/snapshot.service';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { TenantCounter, LICENCE_PREFIX } from './tenant-counter';
import { FindingCountsCache } from './finding-counts-cache';

const MAX_TENANTS = 50;
const DEFAULT_POINTS = 60;
const MAX_POINTS = 1000;

type Counts = TrendsResponse['items'][number];

interface TenantEntry {
  readonly counter: TenantCounter;
  queue: Promise<unknown>;
  readonly findings: FindingCountsCache;
}

/** Tenant-wide figures. A tenant's first request counts everything, and later ones only what changed. */
export class TenantOverview {
  private readonly tenants = new LRUCache<string, TenantEntry>({
    max: MAX_TENANTS,
    memoMethod: (tenant) => ({
      findings: new FindingCountsCache(() => this.loadFindings(tenant)),
      counter: new TenantCounter(),
      queue: Promise.resolve(),
    }),
  });

  constructor(
    private readonly store: Pick<Store, 'log' | 'quarantine'>,
    private readonly snapshotService: SnapshotService,
    private readonly catalog: EventCatalog,
    private readonly loadFindings: (tenant: string) => Promise<FindingsResponse>,
  ) {}

  async summary(tenant: string, { at, consistency }: ParsedQuery): Promise<SummaryResponse> {
    const figures = await this.runExclusively(tenant, consistency, (counter, snapshot) =>
      this.buildSummary(counter, snapshot, at),
    );
    const { logEnd, lag } = figures.health;
    return { ...figures, findings: await this.tenants.memo(tenant).findings.counts(logEnd - lag) };
  }

  trends(tenant: string, query: ParsedQuery): Promise<TrendsResponse> {
    return this.runExclusively(tenant, query.consistency, (counter, snapshot) =>
      buildTrends(counter, snapshot, query),
    );
  }

  private async buildSummary(
    counter: TenantCounter,
    snapshot: ReadSnapshot,
    at: ValidTime,
  ): Promise<Omit<SummaryResponse, 'findings'>> {
    const { tenant, position, views } = snapshot;
    const [counts] = countsAt(counter, [at]);
    const logEnd = await this.store.log.head(tenant);
    const [last] = await this.store.log.read(tenant, logEnd - 1, 1);
    return {
      ...ensureDefined(counts, 'the counts'),
      position,
      ...wholeRecordFields(snapshot.beginning, at),
      policy: snapshot.policyAt(at).name,
      hasLicences: snapshot.policyAt(at).hasLicences,
      caveats: await findTenantCaveats(snapshot, instantPeriod(at)),
      health: {
        logEnd,
        lag: Math.max(0, logEnd - views.offset.position),
        lastRecordedAt: last ? formatTime(last.recordedAt) : null,
        quarantined: await this.store.quarantine.countWaiting(tenant),
      },
    };
  }

  /**
   * Runs one job per tenant at a time. Jobs queue before opening a snapshot, so they hold no connection
   * while they wait.
   */
  private runExclusively<T>(
    tenant: string,
    consistency: Consistency,
    work: (counter: TenantCounter, snapshot: ReadSnapshot) => Promise<T>,
  ): Promise<T> {
    const entry = this.tenants.memo(tenant);
    const done = entry.queue.then(() =>
      this.snapshotService.read(tenant, consistency, async (snapshot) => {
        await entry.counter.updateTo(snapshot, this.store.log, this.catalog);
        return work(entry.counter, snapshot);
      }),
    );
    entry.queue = done.catch(() => undefined);
    return done;
  }
}

/** Without `from`, it starts where the record starts. Without `to`, it ends at the instant asked about. */
async function buildTrends(
  counter: TenantCounter,
  snapshot: ReadSnapshot,
  query: ParsedQuery,
): Promise<TrendsResponse> {
  const { period: { from = MIN_TIME, to = FOREVER } = {}, params, at } = query;
  const points = parseWholeNumber('points', params.points, 2, MAX_POINTS) ?? DEFAULT_POINTS;
  const last = to === FOREVER ? Math.max(at, from) : to - 1;
  const first = from === MIN_TIME ? Math.min(snapshot.beginning.start, last - DAY_MS) : from;
  const times = Array.from(
    { length: points },
    (_, index) => first + Math.round(((last - first) * index) / (points - 1)),
  );
  const { position } = snapshot;
  return { ...(await paginateList(query, position, countsAt(counter, times))), position };
}

function countsAt(counter: TenantCounter, times: readonly ValidTime[]): Counts[] {
  const counters = counter.at(times);
  const licences = [...counters.keys()]
    .filter((counterName) => counterName.startsWith(LICENCE_PREFIX))
    .sort();
  return times.map((time, index) => {
    const of = (counterName: string): number => counters.get(counterName)?.[index] ?? 0;
    return {
      at: formatTime(time),
      people: of('people'),
      uncertain: of('uncertain'),
      spaces: of('spaces'),
      licences: Object.fromEntries(
        licences
          .filter((counterName) => of(counterName) > 0)
          .map((counterName) => [counterName.slice(LICENCE_PREFIX.length), of(counterName)]),
      ),
    };
  });
}
