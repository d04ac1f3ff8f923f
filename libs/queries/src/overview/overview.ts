import {
  BEGINNING,
  DAY_MS,
  FOREVER,
  formatTime,
  instant,
  present,
  type ValidTime,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import type { Store } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import { caveatsOfTenant } from '../caveats/caveats';
import { type Knowledge, type Query, wholeNumber } from '../parameters/query';
import type { FindingsResponse } from '../questions/findings/findings.response';
import type { SummaryResponse } from '../questions/summary/summary.response';
import type { TrendsResponse } from '../questions/trends/trends.response';
import { wholeRecordFields } from '../responses/fields';
import { pageOfList } from '../responses/paging';
import type { Reader } from '../snapshot/reader';
import type { Reading } from '../snapshot/reading';
import { Census, LICENCE } from './census';
import { OpenFindings } from './open-findings';

const MAX_TENANTS = 50;
const [DEFAULT_POINTS, MAX_POINTS] = [60, 1000];

type Counts = TrendsResponse['items'][number];

interface Remembered {
  readonly census: Census;
  turn: Promise<unknown>;
  readonly findings: OpenFindings;
}

/** The figures of a whole tenant. The first request for one counts everything; later ones count what changed. */
export class Overview {
  private readonly tenants = new LRUCache<string, Remembered>({
    max: MAX_TENANTS,
    memoMethod: (tenant) => ({
      findings: new OpenFindings(() => this.findingsOf(tenant)),
      census: new Census(),
      turn: Promise.resolve(),
    }),
  });

  constructor(
    private readonly store: Pick<Store, 'log' | 'quarantine'>,
    private readonly reader: Reader,
    private readonly catalog: EventCatalog,
    private readonly findingsOf: (tenant: string) => Promise<FindingsResponse>,
  ) {}

  async summary(tenant: string, { at, knowledge }: Query): Promise<SummaryResponse> {
    const figures = await this.inTurn(tenant, knowledge, (census, reading) =>
      this.figuresAt(census, reading, at),
    );
    const { logEnd, lag } = figures.health;
    return { ...figures, findings: await this.tenants.memo(tenant).findings.counts(logEnd - lag) };
  }

  trends(tenant: string, query: Query): Promise<TrendsResponse> {
    return this.inTurn(tenant, query.knowledge, (census, reading) =>
      trendsOf(census, reading, query),
    );
  }

  private async figuresAt(
    census: Census,
    reading: Reading,
    at: ValidTime,
  ): Promise<Omit<SummaryResponse, 'findings'>> {
    const { tenant, position, views } = reading;
    const [counts] = countsAt(census, [at]);
    const logEnd = await this.store.log.head(tenant);
    const [last] = await this.store.log.read(tenant, logEnd - 1, 1);
    return {
      ...present(counts, 'the counts'),
      position,
      ...wholeRecordFields(reading.beginning, at),
      policy: reading.policyAt(at).name,
      hasLicences: reading.policyAt(at).hasLicences,
      caveats: await caveatsOfTenant(reading, instant(at)),
      health: {
        logEnd,
        lag: Math.max(0, logEnd - views.checkpoint.position),
        lastRecordedAt: last ? formatTime(last.recordedAt) : null,
        quarantined: await this.store.quarantine.countWaiting(tenant),
      },
    };
  }

  /** The turn is taken before the reading, so that those who wait hold no connection. */
  private inTurn<T>(
    tenant: string,
    knowledge: Knowledge,
    work: (census: Census, reading: Reading) => Promise<T>,
  ): Promise<T> {
    const remembered = this.tenants.memo(tenant);
    const done = remembered.turn.then(() =>
      this.reader.read(tenant, knowledge, async (reading) => {
        await remembered.census.moveTo(reading, this.store.log, this.catalog);
        return work(remembered.census, reading);
      }),
    );
    remembered.turn = done.catch(() => undefined);
    return done;
  }
}

/** An end that is not given is that of the record, or the instant asked about. */
async function trendsOf(census: Census, reading: Reading, query: Query): Promise<TrendsResponse> {
  const { period: { from = BEGINNING, to = FOREVER } = {}, given, at } = query;
  const points = wholeNumber('points', given.points, 2, MAX_POINTS) ?? DEFAULT_POINTS;
  const last = to === FOREVER ? Math.max(at, from) : to - 1;
  const first = from === BEGINNING ? Math.min(reading.beginning.start, last - DAY_MS) : from;
  const times = Array.from(
    { length: points },
    (_, index) => first + Math.round(((last - first) * index) / (points - 1)),
  );
  const { position } = reading;
  return { ...(await pageOfList(query, position, countsAt(census, times))), position };
}

function countsAt(census: Census, times: readonly ValidTime[]): Counts[] {
  const tallies = census.at(times);
  const licences = [...tallies.keys()].filter((tally) => tally.startsWith(LICENCE)).sort();
  return times.map((time, index) => {
    const of = (tally: string): number => tallies.get(tally)?.[index] ?? 0;
    return {
      at: formatTime(time),
      people: of('people'),
      uncertain: of('uncertain'),
      spaces: of('spaces'),
      licences: Object.fromEntries(
        licences
          .filter((tally) => of(tally) > 0)
          .map((tally) => [tally.slice(LICENCE.length), of(tally)]),
      ),
    };
  });
}
