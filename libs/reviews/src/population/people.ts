import {
  createSpaceMention,
  ensureDefined,
  type EntityKey,
  MIN_TIME,
  type Person,
} from '@whocould/domain';
import { type ReadSnapshot, type ShareIndex, UserBatch } from '@whocould/queries';

/** No entity has this key, so the person has no facts and holds only what everyone holds. */
const ANYONE: EntityKey = -1;

export interface People {
  readonly batch: UserBatch;
  /** Stands for everyone. */
  readonly anyone: Person;
  readonly users: readonly Person[];
}

export async function loadPeople(
  snapshot: ReadSnapshot,
  users: readonly EntityKey[],
  shares: ShareIndex,
): Promise<People> {
  const batch = await UserBatch.load(snapshot, [ANYONE, ...users], shares);
  const anyone = ensureDefined(batch.people[0], 'the person who stands for everyone');
  anyone.ownHistory.add(createSpaceMention(ANYONE, { time: MIN_TIME, position: 0 }));
  return { batch, anyone, users: batch.people.slice(1) };
}
