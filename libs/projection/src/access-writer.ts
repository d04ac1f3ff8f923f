import {
  type SpanDifference,
  type EntityKey,
  getOrAdd,
  overwriteSpans,
  planRewrite,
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
  private readonly changedSpaces = new Set<EntityKey>();

  constructor(
    private readonly views: TenantViews,
    private readonly standings: StandingKeyRegistry,
    private readonly policies: readonly Policy[],
    private readonly position: Position,
    public feedLength: number,
  ) {}

  replaceRows({ user, space }: PairKey, stored: Timeline, wanted: Timeline): void {
    const { removed, added } = planRewrite(stored, wanted);
    for (const { from, to, value } of removed)
      this.removed.push({ user, space, from, to, standing: value });
    for (const { from, to, value } of added)
      this.added.push({ user, space, from, to, standing: value });
    if (removed.length + added.length > 0) this.changedSpaces.add(space);
  }

  /** Adds a feed row for each of the differences in which a decision differs. */
  appendToFeed(
    { user, space }: PairKey,
    differences: readonly SpanDifference<StandingKey>[],
    provenanceOf: (change: SpanDifference<StandingKey>) => ChangeProvenance,
  ): void {
    for (const change of differences) {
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

  async finish(): Promise<void> {
    await this.flush();
    await this.views.spaceVersions.save(this.changedSpaces, this.position);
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
