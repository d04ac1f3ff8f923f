import {
  ALL_TIME,
  buildSpans,
  collectChangeTimes,
  distinct,
  type EntityKey,
  EVERYONE,
  formatTime,
  intersectPeriods,
  lastMomentAt,
  parseResourceId,
  type Period,
  type Person,
  type Policy,
  type ValidTime,
} from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import { formatReadableTime, type TargetedHolding, type UserBatch } from '@whocould/queries';
import type { Decision } from '../log/review';
import { type AccessPeriod, judgeRemoval, type RemovalStatus } from './removal-status';
import { labelOfRole } from './role-label';

export interface Removal {
  readonly status: RemovalStatus;
  readonly since: string | null;
  /** What to do in the source system, one sentence for each route that is left. */
  readonly steps: string[];
}

export interface RevokedAccess {
  readonly person: Person;
  /** Where the item's place was, through time. Only an app moves. Admin roles need no space. */
  readonly places: readonly (Period & { readonly spaces: readonly EntityKey[] })[];
  readonly item: ReviewItem;
  readonly decision: Decision;
}

/** Follows a revoked item to `now`, by every route: the reviewed ones, and any other to the same place. */
export function followRemoval(batch: UserBatch, revoked: RevokedAccess, now: ValidTime): Removal {
  const { person, places, item, decision } = revoked;
  const reaches = ({ resource }: TargetedHolding): boolean =>
    item.resource === undefined ||
    resource === undefined ||
    parseResourceId(batch.names.id(resource)) === item.resource;
  const holdings = places.flatMap((place) =>
    batch
      .holdingsOf(person, place.spaces)
      .filter(reaches)
      .flatMap((holding) => {
        const within = intersectPeriods(holding, place);
        return within ? { ...holding, ...within } : [];
      }),
  );
  // Disabling an account ends its access. One that was reviewed as disabled has to lose the roles.
  const usable = item.disabled ? [ALL_TIME] : findActivePeriods(person);
  const periods = holdings.flatMap((holding) =>
    usable.flatMap((active) => toAccessPeriod(person, holding, active) ?? []),
  );
  const { status, since } = judgeRemoval(
    periods,
    { time: Date.parse(decision.time), position: decision.position },
    now,
  );
  const policy = batch.snapshot.policyAt(now);
  const steps = holdings.flatMap((holding) => {
    if (status === 'verified' || holding.to <= now) return [];
    const step = describeStep(batch, policy, revoked, holding, Math.max(now, holding.from));
    return holding.from > now
      ? `${step} This access is scheduled to begin on ${formatReadableTime(holding.from)}.`
      : step;
  });
  return { status, since: since === undefined ? null : formatTime(since), steps: distinct(steps) };
}

function findActivePeriods(person: Person): Period[] {
  const times = collectChangeTimes(person.ownHistory.generalRegisters, ALL_TIME);
  return buildSpans(times, ALL_TIME, (time) =>
    person.statusAt(lastMomentAt(time)).status === 'disabled' ? undefined : true,
  );
}

function toAccessPeriod(
  person: Person,
  holding: TargetedHolding,
  active: Period,
): AccessPeriod | undefined {
  const period = intersectPeriods(holding, active);
  if (!period) return undefined;
  const facts =
    period.from > holding.from
      ? [person.ownHistory.register('status').at(lastMomentAt(period.from))]
      : [holding.grant, ...holding.path.map(({ fact }) => fact)];
  return { ...period, position: Math.max(...facts.map((fact) => fact?.position ?? 0)) };
}

function describeStep(
  { names }: UserBatch,
  policy: Policy,
  { person, item }: RevokedAccess,
  { kind, role, holder, pair, resource }: TargetedHolding,
  now: ValidTime,
): string {
  const nameOf = (key: EntityKey): string => names.label(key, now) ?? names.id(key);
  const space = pair && nameOf(pair.space.key);
  const shared =
    resource !== undefined && (names.label(resource, now) ?? parseResourceId(names.id(resource)));
  const label = `"${labelOfRole(policy, role)}"`;
  const held = shared
    ? `the share of ${shared} in ${space ?? ''}`
    : space === undefined
      ? `the admin role ${label}, which reaches every space`
      : `the role ${label} in ${space}`;
  const from = space === undefined ? ', from' : ' from';
  if (kind === 'owner') return `Give ${space ?? ''} an owner other than ${nameOf(person.key)}.`;
  if (holder === person.ownHistory) return `Remove ${held}${from} ${nameOf(person.key)}.`;

  const [own, ...above] = person.groups.pathTo(holder, lastMomentAt(now)).map(({ group }) => group);
  if (!own || own.key === EVERYONE) {
    const group =
      holder.key === EVERYONE ? 'everyone' : `${nameOf(holder.key)}, which has everyone in it`;
    const others = item.user === undefined ? '' : ' That ends it for all others too.';
    return `Remove ${held}${from} ${group}.${others}`;
  }
  const through = above.length > 0 ? `, through ${nameOf(holder.key)},` : '';
  return `Remove ${nameOf(person.key)} from the group ${nameOf(own.key)}, which${through} gives ${held}.`;
}
