import { setImmediate } from 'node:timers/promises';
import { ensureDefined, type Period, type Standing, type ValidTime } from '@whocould/domain';
import { type AccessRow, type AccessRowKey, type PairKey, SCAN_START } from '@whocould/storage';
import type { AccessSource, AccessSpan, SnapshotData } from './access-source';

const ROWS_PER_SCAN = 1500;

/** Reads access at the latest position from the materialized view. */
export class ViewAccessSource implements AccessSource {
  constructor(private readonly snapshot: SnapshotData) {}

  async standingAt(pair: PairKey, at: ValidTime): Promise<Standing | undefined> {
    const { views, cache } = this.snapshot;
    let key = cache.spaceAccess.standingAt(views, pair, at);
    if (key === undefined) {
      key = (await views.access.standingAt(pair, at)) ?? null;
      await cache.spaceAccess.noteCheck(views, pair.space);
    }
    if (key === null) return undefined;
    const known = cache.standings.known.get(key);
    return known ?? ensureDefined((await this.snapshot.standings([key])).get(key), 'a standing');
  }

  async *scan(
    filter: Partial<PairKey>,
    period: Period,
    after?: AccessRowKey,
  ): AsyncGenerator<AccessSpan[]> {
    let place = after ?? SCAN_START;
    while (true) {
      const rows = await this.readRows(filter, period, place);
      yield await this.toSpans(rows);
      const last = rows[ROWS_PER_SCAN - 1];
      if (!last) return;
      place = last;
      await setImmediate();
    }
  }

  private async readRows(
    filter: Partial<PairKey>,
    period: Period,
    after: AccessRowKey,
  ): Promise<AccessRow[]> {
    const { views, cache } = this.snapshot;
    const cached =
      filter.user === undefined && filter.space !== undefined
        ? await cache.spaceAccess.scan(views, filter.space, period, after, ROWS_PER_SCAN)
        : undefined;
    return cached ?? views.access.scan(filter, period, after, ROWS_PER_SCAN);
  }

  private async toSpans(rows: readonly AccessRow[]): Promise<AccessSpan[]> {
    const standings = await this.snapshot.standings(rows.map(({ standing }) => standing));
    return rows.map(({ user, space, from, to, standing }) => {
      return { user, space, from, to, value: ensureDefined(standings.get(standing), 'a standing') };
    });
  }
}
