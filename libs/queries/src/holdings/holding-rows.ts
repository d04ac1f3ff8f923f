import {
  ascending,
  distinct,
  endOf,
  type EntityKey,
  formatEnd,
  formatTime,
  type Missing,
  NO_LICENCE,
  overlap,
  type Period,
  type Person,
  resourceIdIn,
  turningPoints,
} from '@whocould/domain';
import type { Cohort, Placed } from './cohort';
import type { HoldingItem } from './holding-schemas';

export interface HoldingRow {
  readonly holding: Placed;
  readonly row: HoldingItem;
}

/** One row for each role that was held at some time in the period, with its whole interval. */
export async function holdingRows(
  cohort: Cohort,
  { period, spaces }: { period: Period; spaces?: readonly EntityKey[] },
): Promise<HoldingRow[]> {
  const held = cohort.people.flatMap((person) =>
    cohort.holdingsOf(person, spaces).flatMap((holding) => {
      const within = overlap(holding, period);
      return within ? [{ person, holding, within }] : [];
    }),
  );
  const actorOf = await cohort.actorsOf(
    held.flatMap(({ holding }) => [holding.grant, holding.membership]),
  );
  const { names } = cohort;
  return held.map(({ person, holding, within }) => {
    const { pair, resource, holder, grant } = holding;
    const [last, isOwn] = [within.to - 1, holder === person.own];
    const row = {
      ...names.user(person.key, last),
      ...(pair ? names.space(pair.space.key, last) : { space: null, spaceName: null }),
      resource: resource === undefined ? null : resourceIdIn(names.id(resource)),
      resourceName: resource === undefined ? null : names.label(resource, last),
      role: holding.role,
      route: holding.kind,
      group: isOwn ? null : names.id(holder.key),
      groupName: isOwn ? null : names.label(holder.key, last),
      via: holding.path.slice(0, -1).map(({ group }) => names.id(group.key)),
      since: formatTime(holding.from),
      until: formatEnd(holding.to),
      grantedBy: actorOf(grant)?.id ?? null,
      grantedByName: actorOf(grant)?.name ?? null,
      addedBy: actorOf(holding.membership)?.id ?? null,
      event: grant.position,
      ...circumstancesOf(person, holding, within),
    };
    return { holding, row };
  });
}

/** Each is a list, since it can change while a role is held. */
function circumstancesOf(
  person: Person,
  { pair, role }: Placed,
  within: Period,
): Pick<HoldingItem, 'status' | 'licence' | 'spaceType' | 'missing'> {
  const registers = pair ? [...person.registers, pair.space.register('type')] : person.registers;
  const states = turningPoints(registers, within)
    .sort(ascending)
    .map(endOf)
    .map((moment) => {
      const policy = person.history.policyOf(person.adoptionAt(moment));
      const [licence, spaceType] = [
        person.licenceAt(moment).name,
        pair?.typeAt(moment)?.value ?? null,
      ];
      const missing: Missing[] = [];
      if (pair && !policy.spaceType(spaceType)) missing.push('space-type');
      else if (pair && !policy.spaceType(spaceType)?.roles.has(role)) missing.push('policy');
      if (pair && licence !== NO_LICENCE && policy.tableFor(licence) === undefined)
        missing.push('licence');
      return { status: person.statusAt(moment).status, licence, spaceType, missing };
    });
  const all = (field: keyof (typeof states)[number]): string[] =>
    distinct(states.flatMap((state) => state[field] ?? []));
  return {
    status: all('status'),
    licence: all('licence'),
    spaceType: all('spaceType'),
    missing: all('missing'),
  };
}
