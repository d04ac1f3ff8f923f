import { setImmediate } from 'node:timers/promises';
import {
  ensureDefined,
  MIN_TIME,
  type Period,
  type Standing,
  type ValidTime,
} from '@whocould/domain';
import type { AccessRow, AccessRowKey, PairKey } from '@whocould/storage';
import type { AccessSource, AccessSpan, SnapshotData } from './access-source';

const ROWS_PER_SCAN = 1500;
const START: AccessRowKey = { user: -1, space: -1, to: MIN_TIME };

/** Reads access at the latest position from the materialized view. */
export class ViewAccessSource implements AccessSource {
  constructor(private readonly snapshot: SnapshotData) {}

  async standingAt(pair: PairKey, at: ValidTime): Promise<Standing | undefined> {
    const key = await this.snapshot.views.access.standingAt(pair, at);
    if (key === undefined) return undefined;
    return ensureDefined((await this.snapshot.standings([key])).get(key), 'a standing');
  }

  async *scan(
    filter: Partial<PairKey>,
    period: Period,
    after?: AccessRowKey,
  ): AsyncGenerator<AccessSpan[]> {
    let place = after ?? START;
    while (true) {
      const rows = await this.snapshot.views.access.scan(filter, period, place, ROWS_PER_SCAN);
      yield await this.toSpans(rows);
      const last = rows[ROWS_PER_SCAN - 1];
      if (!last) return;
      place = last;
      await setImmediate();
    }
  }

  private async toSpans(rows: readonly AccessRow[]): Promise<AccessSpan[]> {
    const standings = await this.snapshot.standings(rows.map(({ standing }) => standing));
    return rows.map(({ user, space, from, to, standing }) => {
      return { user, space, from, to, value: ensureDefined(standings.get(standing), 'a standing') };
    });
  }
}
