import { lastMomentAt, type EntityKey, laterFact } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { Period } from '../time';
import type { Span } from './spans';
import { buildSpans, collectChangeTimes } from './timeline';
import { Profile } from '../policy/profile';
import type { Standing } from '../policy/standing';
import type { Resource } from './apps';
import type { Pair } from './pair';
import { rolesOf } from './person';

/** The roles with which a resource is shared with one holder, within the period. */
export function computeShareSpans(
  tenant: EntityHistory,
  space: EntityHistory,
  resource: Resource,
  holder: EntityHistory,
  period: Period,
): Span<string[]>[] {
  const shares = resource.shares?.grants.get(holder.key);
  if (!shares) return [];
  const registers = shares.collectRegisters([
    space.register('deleted'),
    holder.register('deleted'),
    ...(resource.app?.registers ?? []),
  ]);
  const spans = buildSpans(collectChangeTimes(registers, period), period, (time) => {
    const moment = lastMomentAt(time);
    if (!resource.isPresentAt(moment)) return undefined;
    const ending = laterFact(space.lastDeletion(moment), holder.lastDeletion(moment));
    // The roles are joined into a string so that equal sets compare equal and their spans merge.
    return (
      [...shares.items]
        .filter((role) => shares.heldAt(role, moment, ending, tenant))
        .sort()
        .join('\0') || undefined
    );
  });
  return spans.map((span) => ({ ...span, value: span.value.split('\0') }));
}

/** What the pair's shares alone give, apart from roles in the space and admin roles. */
export function computeShareStandingSpans(pair: Pair, period: Period): Span<Standing>[] {
  const { person } = pair;
  const times = collectChangeTimes([...pair.registers, ...person.registers], period);
  return buildSpans(times, period, (time) => {
    const moment = lastMomentAt(time);
    const shares = pair.grantPathsAt(moment).filter(({ grant }) => grant.attribute === 'share');
    const profile = shares.length > 0 && pair.isLiveAt(moment) && person.profileAt(moment);
    if (!profile) return undefined;
    return Profile.of(profile.policy, { ...profile.entitlements, adminRoles: [] }).shareStandingIn(
      pair.typeAt(moment)?.value ?? null,
      rolesOf(shares),
    );
  });
}

export function resourcesOf(space: EntityHistory): EntityKey[] {
  return [...(space.ownedKeys ?? [])];
}
