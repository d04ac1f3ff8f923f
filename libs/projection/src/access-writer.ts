import {
  type Difference,
  differences,
  type EntityKey,
  getOrAdd,
  overwrite,
  type Policy,
  type Position,
  type Span,
} from '@whocould/domain';
import type { AccessRow, FeedRow, PairKey, StandingKey, TenantViews } from '@whocould/storage';
import type { StandingKeys } from './standing-keys';

export type Timeline = Span<StandingKey>[];

export interface Provenance {
  readonly causes: readonly Position[];
  readonly correction: boolean;
}

/** Collects the view rows and feed rows that changed timelines come to, and writes them. */
export class AccessWriter {
  private readonly removed: AccessRow[] = [];
  private readonly added: AccessRow[] = [];
  private readonly changes: FeedRow[] = [];

  constructor(
    private readonly views: TenantViews,
    private readonly standings: StandingKeys,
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
      const twin = obsolete.get(span.to);
      if (twin?.from === span.from && twin.value === span.value) obsolete.delete(span.to);
      else this.added.push(rowOf(span));
    }
    for (const span of obsolete.values()) this.removed.push(rowOf(span));
  }

  /** Tells the feed's consumers wherever a decision differs from what they were told. */
  announce(
    { user, space }: PairKey,
    told: Timeline,
    wanted: Timeline,
    provenanceOf: (change: Difference<StandingKey>) => Provenance,
  ): void {
    for (const change of differences(told, wanted)) {
      if (this.standings.decideAlike(change.before, change.after, this.policies)) continue;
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

/** What a consumer who has read the whole feed believes of these users. */
export async function toldByFeed(
  views: TenantViews,
  users: readonly EntityKey[],
): Promise<Timelines> {
  const told = new Timelines();
  for (const change of await views.feed.ofUsers(users)) {
    const { from, to, after } = change;
    overwrite(told.of(change), change, after === null ? [] : [{ from, to, value: after }]);
  }
  return told;
}
