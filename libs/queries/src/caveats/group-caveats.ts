import {
  compareMoments,
  distinct,
  type EntityKey,
  formatCount,
  FOREVER,
  intersectPeriods,
  type Period,
  type Position,
} from '@whocould/domain';
import { formatReadableTime } from '../responses/formatting';
import type { Caveat } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import type { CaveatTopic } from './caveat-topic';

/** A period for which a user's groups are not known, since an event changed them without saying how. */
export interface GroupDoubt extends Period {
  readonly user: string;
  readonly position: Position;
}

/** A doubt lasts until the user's groups are next set, the user is deleted, or a sound snapshot is taken. */
export async function findGroupDoubts(
  snapshot: ReadSnapshot,
  onlyUser?: EntityKey,
): Promise<GroupDoubt[]> {
  const facts = await snapshot.observationFacts();
  let doubts = facts.filter(({ attribute }) => attribute === 'groups-doubted');
  if (doubts.length > 0 && onlyUser !== undefined) {
    const id = (await snapshot.names([onlyUser])).id(onlyUser);
    doubts = doubts.filter(({ item }) => item === id);
  }
  if (doubts.length === 0) return [];
  const snapshots = facts.filter(
    ({ attribute, value }) => attribute === 'snapshot' && value === null,
  );
  const keys = await snapshot.findKeys('user', distinct(doubts.map(({ item }) => item)));
  const history = snapshot.history();
  await history.load(keys.values());
  return doubts.flatMap((doubt) => {
    const key = keys.get(doubt.item);
    if (key === undefined) return [];
    const user = history.entityHistory(key);
    const ends = [
      user.memberships?.clearRegister().firstAfter(doubt),
      user.register('deleted').firstAfter(doubt),
      snapshots.find((each) => compareMoments(each, doubt) > 0),
    ];
    const to = Math.min(...ends.map((end) => end?.time ?? FOREVER));
    return { user: doubt.item, position: doubt.position, from: doubt.time, to };
  });
}

export function describeGroupDoubt({ user, from }: GroupDoubt): string {
  return `An event of ${formatReadableTime(from)} may have changed the groups of ${user}, but did not give their ids. Access through groups may be wrong until they are next listed.`;
}

export async function doubtedGroupCaveats(
  snapshot: ReadSnapshot,
  { user, periods }: CaveatTopic,
): Promise<Caveat[]> {
  const [first, ...others] = (await findGroupDoubts(snapshot, user)).filter((doubt) =>
    periods.some((period) => intersectPeriods(period, doubt)),
  );
  if (!first) return [];
  const more =
    others.length > 0 ? ` The same goes for ${formatCount(others.length, 'other event')}.` : '';
  return [{ kind: 'doubted-groups', message: describeGroupDoubt(first) + more }];
}
