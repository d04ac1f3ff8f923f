import { setImmediate } from 'node:timers/promises';
import {
  ALLOW,
  type Attribute,
  chunksOf,
  computeStandingSpans,
  DAY_MS,
  DENY,
  distinct,
  type EntityKey,
  FOREVER,
  getOrAdd,
  instantPeriod,
  lastMomentAt,
  MIN_TIME,
  Pair,
  type Person,
  type Resource,
  type ValidTime,
  verdictOn,
} from '@whocould/domain';
import type { Use } from '@whocould/storage';
import { loadApps } from '../snapshot/apps';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { loadResourceIn } from '../snapshot/resources';
import { locateUses } from './locate-uses';

export const MAX_CHECKED_USES = 100_000;
const USERS_PER_CHUNK = 200;
/** An app keeps its rights for this long after its last tab closes. */
const CLOSED_APP_MS = 2 * 60_000;
/** An open app, groups and tenant roles keep theirs for the session, which is taken to last up to a day. */
const SESSION_MS = DAY_MS;
const SESSION_ATTRIBUTES: readonly Attribute[] = [
  'member',
  'memberships-cleared',
  'tenant-role',
  'tenant-roles-cleared',
  'definition',
  'permissions',
];

/** `cached` is an act soon after access ended. `undecided` is one about which the ledger cannot tell. */
export type UseOutcome = 'agree' | 'cached' | 'undecided' | 'denied';

export interface UseCheck extends Record<UseOutcome, number> {
  readonly deniedUses: Use[];
}

/** Holds the latest acts up to an instant against what the ledger says that their users could do. */
export async function checkUses(snapshot: ReadSnapshot, at: ValidTime): Promise<UseCheck> {
  const filter = { upTo: snapshot.position, period: { from: MIN_TIME, to: at + 1 } };
  const latest = await snapshot.views.uses.scan(filter, { limit: MAX_CHECKED_USES, order: 'desc' });
  const uses = await locateUses(snapshot, latest.reverse());
  const result: UseCheck = { agree: 0, cached: 0, undecided: 0, denied: 0, deniedUses: [] };
  const users = await snapshot.findKeys('user', distinct(uses.map(({ user }) => user)));
  const spaces = await snapshot.findKeys(
    'space',
    distinct(uses.flatMap(({ space }) => space ?? [])),
  );
  const byUser = new Map<EntityKey, Use[]>();
  for (const use of uses) {
    const user = users.get(use.user);
    if (user === undefined) result.undecided++;
    else getOrAdd(byUser, user, () => []).push(use);
  }
  const checker = new UseChecker(snapshot, spaces);
  const history = snapshot.history();
  await history.loadSpaces(spaces.values());
  for (const chunk of chunksOf([...byUser.keys()], USERS_PER_CHUNK)) {
    for (const person of await history.loadPeople(chunk)) {
      const own = byUser.get(person.key) ?? [];
      for (const use of own) {
        const outcome = await checker.check(person, use, own);
        result[outcome]++;
        if (outcome === 'denied') result.deniedUses.push(use);
      }
    }
    history.release(chunk);
    await setImmediate();
  }
  return result;
}

class UseChecker {
  private readonly resources = new Map<string, Promise<Resource>>();

  constructor(
    private readonly snapshot: ReadSnapshot,
    private readonly spaces: ReadonlyMap<string, EntityKey>,
  ) {}

  async check(person: Person, use: Use, all: readonly Use[]): Promise<UseOutcome> {
    const { time, action } = use;
    const space = use.space === null ? undefined : this.spaces.get(use.space);
    const policy = this.snapshot.policyAt(time);
    if (space === undefined || !policy.action(action)) return 'undecided';
    const shared = policy.isShareable(action) ? await this.sharesOf(use) : undefined;
    const pair = new Pair(person, space, shared);
    const moment = lastMomentAt(time);
    const verdict = verdictOn(pair.standingAt(moment, person.profileAt(moment)), action);
    if (verdict !== DENY) return verdict === ALLOW ? 'agree' : 'undecided';
    if (isWithinCaching(pair, use, all)) return 'cached';
    return (await this.isRecordUnsure(pair, use)) ? 'undecided' : 'denied';
  }

  /** The act shows where the app was, so the app's own record is left out. */
  private sharesOf({ space, resource: id }: Use): Promise<Resource> | undefined {
    if (space === null || id === null) return undefined;
    return getOrAdd(this.resources, `${space}\0${id}`, () =>
      loadResourceIn(this.snapshot, space, { id, app: undefined }, true),
    );
  }

  /** Whether the act is older than the record, or a later snapshot found a change that may have come before it. */
  private async isRecordUnsure(pair: Pair, { time, resource }: Use): Promise<boolean> {
    const { snapshot } = this;
    const { start, baseline } = snapshot.beginning;
    if (time < (baseline === FOREVER ? start : baseline)) return true;
    const app =
      resource === null ? undefined : (await loadApps(snapshot, [resource])).get(resource);
    const later = { from: time + 1, to: FOREVER };
    const facts = app?.history.register('location').collectFacts(later, []) ?? [];
    const positions = [...facts, ...pair.factsWithin(later)].map(({ position }) => position);
    if (positions.length === 0) return false;
    const headers = await snapshot.views.events.at(distinct(positions));
    return headers.some(({ notBefore }) => notBefore !== null && notBefore <= time);
  }
}

function isWithinCaching(pair: Pair, use: Use, all: readonly Use[]): boolean {
  const end = computeStandingSpans(pair, { from: use.time - SESSION_MS, to: use.time }).findLast(
    ({ value }) => verdictOn(value, use.action) !== DENY,
  )?.to;
  if (end === undefined) return false;
  const wasOpen = ({ time, space, resource }: Use): boolean =>
    use.resource !== null &&
    resource === use.resource &&
    space === use.space &&
    time < end &&
    use.time - time <= SESSION_MS;
  return (
    use.time - end <= CLOSED_APP_MS ||
    all.some(wasOpen) ||
    pair
      .factsWithin(instantPeriod(end))
      .some(({ attribute }) => SESSION_ATTRIBUTES.includes(attribute))
  );
}
