import { getOrAdd, MIN_TIME, type ValidTime } from '@whocould/domain';
import type { LastUse } from '@whocould/storage';
import { loadApps } from '../snapshot/apps';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { locateUses } from './locate-uses';

/** What is left out matches anything. */
export interface UsePattern {
  readonly space?: string;
  readonly action?: string;
  readonly resource?: string;
}

/** When a few users last did each thing in each place. */
export class LastUses {
  private constructor(
    private readonly byUser: ReadonlyMap<string, readonly LastUse[]>,
    private readonly locatedApps: ReadonlySet<string | null>,
  ) {}

  static async load(
    snapshot: ReadSnapshot,
    users: readonly string[],
    before: ValidTime,
  ): Promise<LastUses> {
    const { uses } = snapshot.views;
    const filter = { upTo: snapshot.position, period: { from: MIN_TIME, to: before }, users };
    const found = users.length > 0 ? await uses.findLast(filter) : [];
    const unplaced = found.flatMap(({ space, resource }) =>
      space === null ? (resource ?? []) : [],
    );
    const apps = [...(await loadApps(snapshot, unplaced)).values()];
    // An app that has moved was last used at a different time in each of its spaces.
    for (const app of apps) {
      for (const { time: to } of app.history.register('location').facts.slice(1)) {
        const period = { from: MIN_TIME, to: Math.min(to, before) };
        found.push(...(await uses.findLast({ ...filter, period, resource: app.id })));
      }
    }
    const byUser = new Map<string, LastUse[]>();
    for (const use of await locateUses(snapshot, found))
      getOrAdd(byUser, use.user, () => []).push(use);
    const located = apps.filter(({ history }) => history.register('location').facts.length > 0);
    return new LastUses(byUser, new Set(located.map(({ id }) => id)));
  }

  find(user: string, { space, action, resource }: UsePattern = {}): ValidTime | undefined {
    let last: ValidTime | undefined;
    for (const use of this.byUser.get(user) ?? []) {
      const isMatch =
        use.space === (space ?? use.space) &&
        use.action === (action ?? use.action) &&
        use.resource === (resource ?? use.resource);
      if (isMatch) last = Math.max(last ?? use.time, use.time);
    }
    return last;
  }

  /** Whether the user has since used an app whose space is not on record, and so may be any space. */
  hasUnplacedSince(user: string, from: ValidTime): boolean {
    return (this.byUser.get(user) ?? []).some(
      ({ space, resource, time }) =>
        space === null && time >= from && !this.locatedApps.has(resource),
    );
  }

  /** The user's last act of any kind in the role's space, or on its resource for a share. */
  ofHolding({
    user,
    space,
    resource,
  }: {
    user: string;
    space: string | null;
    resource: string | null;
  }): ValidTime | undefined {
    return space === null ? undefined : this.find(user, { space, resource: resource ?? undefined });
  }
}
