import { setImmediate as breathe } from 'node:timers/promises';
import { BEGINNING, type Period, present, type Standing, type ValidTime } from '@whocould/domain';
import type { AccessPlace, AccessRow, PairKey } from '@whocould/storage';
import type { AccessSource, AccessSpan, SnapshotData } from './access-source';

const ROWS_PER_SCAN = 1500;
const START: AccessPlace = { user: -1, space: -1, to: BEGINNING };

/** The latest knowledge, read from the materialized view. */
export class ViewSource implements AccessSource {
  constructor(private readonly reading: SnapshotData) {}

  async standingAt(pair: PairKey, at: ValidTime): Promise<Standing | undefined> {
    const key = await this.reading.views.access.standingAt(pair, at);
    if (key === undefined) return undefined;
    return present((await this.reading.standings([key])).get(key), 'a standing');
  }

  async *scan(
    filter: Partial<PairKey>,
    period: Period,
    after?: AccessPlace,
  ): AsyncGenerator<AccessSpan[]> {
    let place = after ?? START;
    while (true) {
      const rows = await this.reading.views.access.scan(filter, period, place, ROWS_PER_SCAN);
      yield await this.spansOf(rows);
      const last = rows[ROWS_PER_SCAN - 1];
      if (!last) return;
      place = last;
      await breathe();
    }
  }

  private async spansOf(rows: readonly AccessRow[]): Promise<AccessSpan[]> {
    const standings = await this.reading.standings(rows.map(({ standing }) => standing));
    return rows.map(({ user, space, from, to, standing }) => {
      return { user, space, from, to, value: present(standings.get(standing), 'a standing') };
    });
  }
}
