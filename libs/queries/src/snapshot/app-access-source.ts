import {
  type EntityKey,
  instantPeriod,
  intersectPeriods,
  type Period,
  type Resource,
  type Standing,
  type ValidTime,
} from '@whocould/domain';
import type { AccessRowKey, PairKey } from '@whocould/storage';
import type { AccessSource, AccessSpan, SnapshotData } from './access-source';
import { isAfterPlace, ReplayAccessSource } from './replay-access-source';

/** A period that an app spent in one space. */
export interface AppStay extends Period {
  readonly space: EntityKey;
  readonly resource: Resource;
}

/** Follows an app from space to space. Its spans all bear the space that was asked for. */
export class AppAccessSource implements AccessSource {
  constructor(
    private readonly snapshot: SnapshotData,
    private readonly stays: readonly AppStay[],
  ) {}

  async standingAt({ user }: PairKey, at: ValidTime): Promise<Standing | undefined> {
    const stay = this.stays.find((each) => intersectPeriods(each, instantPeriod(at)));
    return stay && this.sourceOf(stay).standingAt({ user, space: stay.space }, at);
  }

  async *scan(
    { user, space }: Partial<PairKey>,
    period: Period,
    after?: AccessRowKey,
  ): AsyncGenerator<AccessSpan[]> {
    const spans: AccessSpan[] = [];
    for (const stay of this.stays) {
      const within = intersectPeriods(stay, period);
      if (!within) continue;
      for await (const chunk of this.sourceOf(stay).scan({ user, space: stay.space }, within))
        for (const span of chunk) spans.push({ ...span, space: space ?? span.space });
    }
    spans.sort((a, b) => a.user - b.user || a.from - b.from);
    yield after ? spans.filter((span) => isAfterPlace(span, after)) : spans;
  }

  private sourceOf({ resource }: AppStay): AccessSource {
    return new ReplayAccessSource(this.snapshot, resource);
  }
}
