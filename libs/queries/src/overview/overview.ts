import {
  BEGINNING,
  DAY_MS,
  FOREVER,
  formatEnd,
  formatTime,
  present,
  type ValidTime,
} from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { LRUCache } from 'lru-cache';
import type { Answer } from '../answers';
import { parseQuery, type Query, wholeNumber } from '../asking/query';
import { findings } from '../findings/findings';
import { takePage } from '../questions/paging';
import type { Reading } from '../reading/reading';
import { Census, LICENCE } from './census';

const MAX_TENANTS = 50;
const [DEFAULT_POINTS, MAX_POINTS] = [60, 1000];
/** Findings take a pass over all facts, so they are kept for many times as long as that took. */
const FINDINGS_KEPT_FOR_COSTS = 50;

type Counts = Answer<'trends'>['items'][number];

interface Remembered {
  readonly census: Census;
  turn: Promise<unknown>;
  findings?: Answer<'summary'>['findings'] & { until: number };
}

/** The figures of a whole tenant. The first request for one counts everything; later ones count what changed. */
export class Overview {
  private readonly tenants = new LRUCache<string, Remembered>({
    max: MAX_TENANTS,
    memoMethod: () => ({ census: new Census(), turn: Promise.resolve() }),
  });

  constructor(private readonly store: Pick<Store, 'log' | 'quarantine' | 'clock'>) {}

  async summary(reading: Reading, { at }: Query<'summary'>): Promise<Answer<'summary'>> {
    const { tenant, position, views } = reading;
    const [counts] = await this.count(reading, [at]);
    const logEnd = await this.store.log.head(tenant);
    const [last] = await this.store.log.read(tenant, logEnd - 1, 1);
    return {
      ...present(counts, 'the counts'),
      position,
      recordStart: formatEnd(reading.beginning.start),
      policy: reading.policyAt(at).name,
      findings: await this.inTurn(tenant, (remembered) => this.openFindings(reading, remembered)),
      health: {
        logEnd,
        lag: Math.max(0, logEnd - views.checkpoint.position),
        lastRecordedAt: last ? formatTime(last.recordedAt) : null,
        quarantined: await this.store.quarantine.countWaiting(tenant),
      },
    };
  }

  /** An end that is not given is that of the record, or the instant asked about. */
  async trends(reading: Reading, query: Query<'trends'>): Promise<Answer<'trends'>> {
    const { period: { from = BEGINNING, to = FOREVER } = {}, given, at, place } = query;
    const points = wholeNumber('points', given.points, 2, MAX_POINTS) ?? DEFAULT_POINTS;
    const last = to === FOREVER ? Math.max(at, from) : to - 1;
    const first = from === BEGINNING ? Math.min(reading.beginning.start, last - DAY_MS) : from;
    const times = Array.from(
      { length: points },
      (_, index) => first + Math.round(((last - first) * index) / (points - 1)),
    );
    const rest = [...(await this.count(reading, times)).entries()].slice((place?.[0] ?? -1) + 1);
    const { items, next } = await takePage(
      query,
      reading.position,
      [rest],
      (each) => each,
      ([index]) => [index],
    );
    return { items: items.map(([, counts]) => counts), next, position: reading.position };
  }

  private count(reading: Reading, times: readonly ValidTime[]): Promise<Counts[]> {
    return this.inTurn(reading.tenant, async ({ census }) => {
      await census.moveTo(reading, this.store.log);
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
    });
  }

  /** They are about now and the latest knowledge, whatever instant is asked about. */
  private async openFindings(
    reading: Reading,
    remembered: Remembered,
  ): Promise<Answer<'summary'>['findings']> {
    const [latest, start, kept] = [
      reading.views.checkpoint.position,
      performance.now(),
      remembered.findings,
    ];
    if (kept && (kept.position === latest || start < kept.until))
      return { counts: kept.counts, position: kept.position };
    const query = parseQuery(reading.tenant, 'findings', { limit: '1' }, this.store.clock());
    const found = Object.entries(
      (await findings(await reading.knownAt(latest), query, this.store)).counts,
    );
    const counts = Object.fromEntries(
      found
        .filter(([kind]) => kind !== 'record-start' && kind !== 'quarantine')
        .map(([kind, count = 0]) => [kind, count]),
    );
    remembered.findings = {
      counts,
      position: latest,
      until: start + FINDINGS_KEPT_FOR_COSTS * (performance.now() - start),
    };
    return { counts, position: latest };
  }

  private inTurn<T>(tenant: string, work: (remembered: Remembered) => Promise<T>): Promise<T> {
    const remembered = this.tenants.memo(tenant);
    const done = remembered.turn.then(() => work(remembered));
    remembered.turn = done.catch(() => undefined);
    return done;
  }
}
