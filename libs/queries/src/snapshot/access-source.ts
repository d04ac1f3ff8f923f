import type { EntityKey, Period, Policy, Span, Standing, ValidTime } from '@whocould/domain';
import type { LoadedHistory } from '@whocould/projection';
import type { AccessRowKey, PairKey, StandingKey, TenantViews } from '@whocould/storage';
import type { EntityNames } from './entity-names';
import type { TenantCache } from './tenant-cache';

export interface AccessSpan extends PairKey, Span<Standing> {}

export interface PairAccess extends PairKey {
  readonly spans: readonly Span<Standing>[];
}

/** Who had which standing where and when, at one position of the log. */
export interface AccessSource {
  standingAt(pair: PairKey, at: ValidTime): Promise<Standing | undefined>;
  /**
   * The spans that overlap the period, a few at a time, in order of user, space and time.
   * They may reach beyond the period.
   */
  scan(filter: Partial<PairKey>, period: Period, after?: AccessRowKey): AsyncIterable<AccessSpan[]>;
}

/** Regroups a scan so that no pair is split between chunks. */
export async function* groupByPair(
  scan: AsyncIterable<AccessSpan[]>,
): AsyncGenerator<PairAccess[]> {
  let open: (PairKey & { spans: AccessSpan[] }) | undefined;
  for await (const chunk of scan) {
    const whole: PairAccess[] = [];
    for (const span of chunk) {
      if (open?.user === span.user && open.space === span.space) open.spans.push(span);
      else {
        if (open) whole.push(open);
        open = { user: span.user, space: span.space, spans: [span] };
      }
    }
    yield whole;
  }
  if (open) yield [open];
}

/** The part of a snapshot that an access source reads from. */
export interface SnapshotData {
  readonly views: TenantViews;
  readonly cache: TenantCache;
  readonly policies: readonly Policy[];
  history(onlySpace?: EntityKey): LoadedHistory;
  names(keys: readonly EntityKey[]): Promise<EntityNames>;
  standings(keys: Iterable<StandingKey>): Promise<ReadonlyMap<StandingKey, Standing>>;
}
