import { setImmediate } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import {
  chunksOf,
  type EntityKey,
  formatCount,
  LedgerError,
  type Position,
  type ValidTime,
} from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import { buildShareIndex, findPossibleHolders, SnapshotService } from '@whocould/queries';
import { ItemFinder } from './find-items';
import { loadPeople } from './people';

export const MAX_REVIEW_ITEMS = 500_000;
const USERS_PER_BATCH = 200;

export interface PopulationQuery {
  readonly at: ValidTime;
  readonly position: Position;
  readonly spaces?: readonly string[];
}

export interface Population {
  readonly items: ReviewItem[];
  readonly spaces: readonly EntityKey[] | undefined;
  readonly users: readonly EntityKey[];
}

/** Lists all access at one instant and one position. It holds no read open between batches. */
@Injectable()
export class PopulationService {
  constructor(private readonly snapshots: SnapshotService) {}

  async list(tenant: string, { at, position, spaces: ids }: PopulationQuery): Promise<Population> {
    const consistency = { atPosition: position };
    const { users, ...scope } = await this.snapshots.read(tenant, consistency, async (snapshot) => {
      const keys: EntityKey[] = [];
      for (const id of ids ?? []) keys.push(await snapshot.key('space', id));
      const spaces = ids && keys;
      const shares = await buildShareIndex(snapshot);
      return { at, spaces, shares, users: await findPossibleHolders(snapshot, spaces, shares) };
    });
    const items: ReviewItem[] = [];
    // The first batch has no users, and gives the grants to everyone.
    for (const batch of [[], ...chunksOf(users, USERS_PER_BATCH)]) {
      const found = await this.snapshots.read(tenant, consistency, async (snapshot) => {
        const people = await loadPeople(snapshot, batch, scope.shares);
        const finder = new ItemFinder(people, scope);
        const persons = batch.length === 0 ? [people.anyone] : people.users;
        return persons.flatMap((person) => finder.itemsOf(person));
      });
      for (const item of found) items.push(item);
      if (items.length > MAX_REVIEW_ITEMS) {
        throw new LedgerError(
          'too-large',
          `A review holds at most ${formatCount(MAX_REVIEW_ITEMS, 'item')}. Start several, each for some of the spaces.`,
        );
      }
      await setImmediate();
    }
    return { items, spaces: scope.spaces, users };
  }
}
