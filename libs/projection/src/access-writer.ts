import {
  type SpanDifference,
  diffSpans,
  type EntityKey,
  getOrAdd,
  overwriteSpans,
  type Policy,
  type Position,
  type Span,
} from '@whocould/domain';
import type { AccessRow, FeedRow, PairKey, StandingKey, TenantViews } from '@whocould/storage';
import type { StandingKeyRegistry } from './standing-key-registry';

export type Timeline = Span<StandingKey>[];

export interface ChangeProvenance {
  readonly causes: readonly Position[];
  readonly correction: boolean;
}

/** Turns changed timelines into access rows and feed rows, and writes them in batches. */
export class AccessWriter {
  private readonly removed: AccessRow[] = [];
  private readonly added: AccessRow[] = [];
  private readonly changes: FeedRow[] = [];

  constructor(
    private readonly views: TenantViews,
    private readonly standings: StandingKeyRegistry,
    private readonly policies: readonly Policy[],
    private readonly position: Position,
    public feedLength: number,
  ) {}

  /** Rows that stay as they are cost no write. */
  replaceRows({ user, space }: PairKey, stored: Timeline, wanted: Timeline): void {
    const rowOf = ({ from, to, value }: Timeline[number]): AccessRow => {
      return { user, space, from, to, standing: value };
    };
    if (stored.length === 0) {
      for (const span of wanted) this.added.push(rowOf(span));
      return;
    }
    const obsolete = new Map(stored.map((span) => [span.to, span]));
    for (const span of wanted) {
      const existing = obsolete.get(span.to);
      if (existing?.from === span.from && existing.value === span.value) obsolete.delete(span.to);
      else this.added.push(rowOf(span));
    }
    for (const span of obsolete.values()) this.removed.push(rowOf(span));
  }

  /** Adds a feed row for each period in which a decision differs from what the feed has published. */
  appendToFeed(
    { user, space }: PairKey,
    published: Timeline,
    wanted: Timeline,
    provenanceOf: (change: SpanDifference<StandingKey>) => ChangeProvenance,
  ): void {
    for (const change of diffSpans(published, wanted)) {
      if (this.standings.haveSameDecisions(change.before, change.after, this.policies)) continue;
      const { causes, correction } = provenanceOf(change);
      this.changes.push({
        sequence: ++this.feedLength,
        position: this.position,
        user,
        space,
        from: change.from,
        to: change.to,
        before: change.before ?? null,
        after: change.after ?? null,
        causes: causes.join(),
        correction: Number(correction),
      });
    }
  }

  async flush(): Promise<void> {
    await this.standings.save(this.views.standings);
    await this.views.access.remove(this.removed.splice(0));
    await this.views.access.insert(this.added.splice(0));
    await this.views.feed.insert(this.changes.splice(0));
  }
}

/** Timelines by user, then by space. */
export class Timelines {
  private readonly byUser = new Map<EntityKey, Map<EntityKey, Timeline>>();

  ofUser(user: EntityKey): Map<EntityKey, Timeline> {
    return getOrAdd(this.byUser, user, () => new Map<EntityKey, Timeline>());
  }

  of({ user, space }: PairKey): Timeline {
    return getOrAdd(this.ofUser(user), space, () => []);
  }
}

/** Replays the whole feed for these users, giving the access that a consumer believes they have. */
export async function replayFeed(
  views: TenantViews,
  users: readonly EntityKey[],
): Promise<Timelines> {
  const published = new Timelines();
  for (const change of await views.feed.findByUsers(users)) {
    const { from, to, after } = change;
    overwriteSpans(
      published.of(change),
      change,
      after === null ? [] : [{ from, to, value: after }],
    );
  }
  return published;
}
