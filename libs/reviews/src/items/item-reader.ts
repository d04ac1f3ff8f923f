import { setImmediate } from 'node:timers/promises';
import {
  ALL_TIME,
  chunksOf,
  distinct,
  ensureDefined,
  getOrAdd,
  lastMomentAt,
  type Position,
  type Span,
  type ValidTime,
} from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import {
  buildShareIndex,
  describeUsageCoverage,
  findUsageCoverage,
  loadApps,
  type ReadSnapshot,
  type ShareIndex,
  type SnapshotService,
} from '@whocould/queries';
import type { ItemState, Review } from '../log/review';
import type { ItemDifference } from '../population/compare-items';
import { loadPeople } from '../population/people';
import type { ItemFields, LateChangeFields } from '../review.responses';
import { accessFields } from './access-fields';
import { describePermissions, type Permissions, permissionsKey } from './describe-permissions';
import { followRemoval, type Removal } from './follow-removal';
import { loadNames } from './item-names';
import { loadLastUse } from './last-use';
import { labelOfRole } from './role-label';

const ITEMS_PER_READ = 1000;

/** Reads one review's items at one position and one instant, a batch at a time. */
export class ItemReader {
  /** What the roles of the items read so far permit, by the items' `permissions`. */
  readonly permissions: Record<string, Permissions> = {};
  private readonly permissionKeys = new Map<string, string>();
  private readonly removals = new Map<number, Removal>();
  private shares: ShareIndex | undefined;

  constructor(
    private readonly snapshots: SnapshotService,
    readonly tenant: string,
    readonly review: Review,
    readonly position: Position,
    readonly now: ValidTime,
  ) {}

  read<T>(work: (snapshot: ReadSnapshot) => Promise<T>): Promise<T> {
    return this.snapshots.read(this.tenant, { atPosition: this.position }, work);
  }

  describeUse(): Promise<string> {
    return this.read(async (snapshot) => describeUsageCoverage(await findUsageCoverage(snapshot)));
  }

  /** The removal of each revoked item among these, by its number. The map may hold others too. */
  async follow(states: readonly ItemState[]): Promise<ReadonlyMap<number, Removal>> {
    const revoked = states.filter(
      ({ number, decision }) => decision?.decision === 'revoke' && !this.removals.has(number),
    );
    for (const batch of chunksOf(revoked, ITEMS_PER_READ)) {
      await this.read((snapshot) => this.followBatch(snapshot, batch));
      await setImmediate();
    }
    return this.removals;
  }

  async *batches(states: readonly ItemState[]): AsyncGenerator<ItemFields[]> {
    for (const batch of chunksOf(states, ITEMS_PER_READ)) {
      await this.follow(batch);
      yield await this.read((snapshot) => this.describeBatch(snapshot, batch));
      await setImmediate();
    }
  }

  async describe(states: readonly ItemState[]): Promise<ItemFields[]> {
    const items: ItemFields[] = [];
    for await (const batch of this.batches(states)) items.push(...batch);
    return items;
  }

  async describeDifferences(differences: readonly ItemDifference[]): Promise<LateChangeFields[]> {
    const described: LateChangeFields[] = [];
    for (const batch of chunksOf(differences, ITEMS_PER_READ)) {
      const fields = await this.read(async (snapshot) => {
        const nameOf = await loadNames(
          snapshot,
          this.now,
          batch.map(({ item }) => item),
        );
        const policy = snapshot.policyAt(Date.parse(this.review.start.at));
        return batch.map(({ change, number, item }) => ({
          change,
          item: number === undefined ? null : this.review.itemId(number),
          ...accessFields(item, nameOf, policy),
        }));
      });
      described.push(...fields);
    }
    return described;
  }

  private async followBatch(snapshot: ReadSnapshot, states: readonly ItemState[]): Promise<void> {
    const items = states.map(({ item }) => item);
    const apps = await loadApps(
      snapshot,
      items.flatMap(({ resource }) => resource ?? []),
    );
    const locationsOf = ({ space, resource = '' }: ReviewItem): Span<string | null>[] => {
      const app = apps.get(resource);
      return app?.isLocatedAt(lastMomentAt(this.now))
        ? app.locationsWithin(ALL_TIME)
        : [{ ...ALL_TIME, value: space ?? null }];
    };
    const spaces = items.flatMap(locationsOf).flatMap(({ value }) => value ?? []);
    const spaceKeys = await snapshot.findKeys('space', distinct(spaces));
    const userKeys = await snapshot.findKeys(
      'user',
      distinct(items.flatMap(({ user }) => user ?? [])),
    );
    this.shares ??= await buildShareIndex(snapshot);
    const { batch, anyone, users } = await loadPeople(
      snapshot,
      [...userKeys.values()],
      this.shares,
    );
    const people = new Map(users.map((person) => [batch.names.id(person.key), person]));
    for (const { number, item, decision } of states) {
      const revoked = {
        item,
        decision: ensureDefined(decision, 'a decision'),
        person: item.user === undefined ? anyone : ensureDefined(people.get(item.user), 'a user'),
        places: locationsOf(item).map(({ from, to, value }) => ({
          from,
          to,
          spaces: [spaceKeys.get(value ?? '') ?? []].flat(),
        })),
      };
      this.removals.set(number, followRemoval(batch, revoked, this.now));
    }
  }

  private async describeBatch(
    snapshot: ReadSnapshot,
    states: readonly ItemState[],
  ): Promise<ItemFields[]> {
    const { review, now } = this;
    const items = states.map(({ item }) => item);
    const others = states.flatMap(({ reviewer, decision }) => [reviewer, decision?.user]);
    const nameOf = await loadNames(snapshot, now, items, others);
    const lastUseOf = await loadLastUse(snapshot, items, now);
    const atStart = await snapshot.knownAt(review.start.position);
    const policy = atStart.policyAt(Date.parse(review.start.at));
    return states.map(({ number, item, reviewer, reassignment, decision, isDecidedInPlace }) => {
      const removal = this.removals.get(number);
      const permissions = getOrAdd(this.permissionKeys, permissionsKey(item), () => {
        const key = `p${number}`;
        this.permissions[key] = describePermissions(policy, item);
        return key;
      });
      return {
        id: review.itemId(number),
        ...accessFields(item, nameOf, policy),
        permissions,
        lastUsed: lastUseOf(item),
        change: item.change ?? null,
        lastRoles: (item.lastRoles ?? []).map((role) => labelOfRole(policy, role)),
        lastDecision: item.lastDecision ?? null,
        reviewer,
        reviewerName: nameOf('user', reviewer),
        reassignedBy: reassignment?.sender ?? null,
        decision: decision?.decision ?? null,
        reason: decision?.reason ?? null,
        decidedAt: decision?.time ?? null,
        decidedBy: decision?.user ?? decision?.sender ?? null,
        decidedByName: nameOf('user', decision?.user),
        decidedInPlace: isDecidedInPlace,
        removal: removal?.status ?? null,
        removalSince: removal?.since ?? null,
        steps: removal?.steps ?? [],
      };
    });
  }
}
