import {
  MIN_TIME,
  DAY_MS,
  FOREVER,
  formatTime,
  instantPeriod,
  ensureDefined,
  type Trait,
  type ValidTime,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { type Store, usablePosition } from '@whocould/storage';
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
import { FindingCountsCache } from './finding-counts-cache';
import { computePastCounts, type PastCounts } from './past-counts';
import { TraitCounts } from './trait-counts';

const MAX_TENANTS = 50;
const DEFAULT_POINTS = 60;
const MAX_POINTS = 1000;

type Counts = TrendsResponse['items'][number];

interface TenantEntry {
  /** Those of the earlier position that was last asked about. */
  past?: PastCounts;
  queue: Promise<unknown>;
  readonly findings: FindingCountsCache;
}

/** Tenant-wide figures. They are counted from the traits that the projector stores. */
export class TenantOverview {
  private readonly tenants = new LRUCache<string, TenantEntry>({
    max: MAX_TENANTS,
    memoMethod: (tenant) => ({
      findings: new FindingCountsCache(() => this.loadFindings(tenant)),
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
    const figures = await this.runExclusively(tenant, consistency, (snapshot) =>
      this.buildSummary(snapshot, at),
    );
    const { logEnd, lag } = figures.health;
    return { ...figures, findings: await this.tenants.memo(tenant).findings.counts(logEnd - lag) };
  }

  trends(tenant: string, query: ParsedQuery): Promise<TrendsResponse> {
    return this.runExclusively(tenant, query.consistency, async (snapshot) => {
      const { position } = snapshot;
      const counts = await this.countsAt(snapshot, trendTimes(snapshot, query));
      return { ...(await paginateList(query, position, counts)), position };
    });
  }

  private async countsAt(snapshot: ReadSnapshot, times: readonly ValidTime[]): Promise<Counts[]> {
    const counts = new TraitCounts(times);
    const past = snapshot.isLatest ? undefined : await this.pastCounts(snapshot);
    if (!past || past.isCorrection) await counts.addStored(snapshot.views);
    past?.steps.addTo(counts);
    return toCounts(counts);
  }

  private async pastCounts(snapshot: ReadSnapshot): Promise<PastCounts> {
    const entry = this.tenants.memo(snapshot.tenant);
    const { past } = entry;
    if (past?.position === snapshot.position && past.epoch === snapshot.views.offset.epoch)
      return past;
    const found = await computePastCounts(snapshot, this.store.log, this.catalog);
    if (!found.isCorrection) entry.past = found;
    return found;
  }

  private async buildSummary(
    snapshot: ReadSnapshot,
    at: ValidTime,
  ): Promise<Omit<SummaryResponse, 'findings'>> {
    const { tenant, position, views } = snapshot;
    const [counts] = await this.countsAt(snapshot, [at]);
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
        lag: Math.max(0, logEnd - usablePosition(views.offset)),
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
    work: (snapshot: ReadSnapshot) => Promise<T>,
  ): Promise<T> {
    const entry = this.tenants.memo(tenant);
    const done = entry.queue.then(() => this.snapshotService.read(tenant, consistency, work));
    entry.queue = done.catch(() => undefined);
    return done;
  }
}

/** Without `from`, it starts where the record starts. Without `to`, it ends at the instant asked about. */
function trendTimes(snapshot: ReadSnapshot, query: ParsedQuery): ValidTime[] {
  const { period: { from = MIN_TIME, to = FOREVER } = {}, params, at } = query;
  const points = parseWholeNumber('points', params.points, 2, MAX_POINTS) ?? DEFAULT_POINTS;
  const last = to === FOREVER ? Math.max(at, from) : to - 1;
  const first = from === MIN_TIME ? Math.min(snapshot.beginning.start, last - DAY_MS) : from;
  return Array.from(
    { length: points },
    (_, index) => first + Math.round(((last - first) * index) / (points - 1)),
  );
}

function toCounts(counts: TraitCounts): Counts[] {
  return counts.times.map((time, index) => {
    const of = (trait: Trait): [string, number][] =>
      [...counts.of(trait)].map(([value, each]) => [value, each[index] ?? 0]);
    const access = new Map(of('access'));
    return {
      at: formatTime(time),
      people: access.get('allowed') ?? 0,
      uncertain: access.get('uncertain') ?? 0,
      spaces: of('type').reduce((sum, [, count]) => sum + count, 0),
      licences: Object.fromEntries(
        of('licence')
          .filter(([, count]) => count > 0)
          .sort(([a], [b]) => (a < b ? -1 : 1)),
      ),
    };
  });
}
