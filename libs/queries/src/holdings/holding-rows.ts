import {
  ascending,
  distinct,
  lastMomentAt,
  type EntityKey,
  formatEnd,
  formatTime,
  type UnknownReason,
  NO_LICENCE,
  intersectPeriods,
  type Period,
  type Person,
  parseResourceId,
  collectChangeTimes,
  type ValidTime,
} from '@whocould/domain';
import type { UserBatch, TargetedHolding } from './user-batch';
import type { HoldingItem } from './holding-schemas';
import { LastUses } from '../usage/last-uses';

export interface HoldingRow {
  readonly holding: TargetedHolding;
  readonly row: HoldingItem;
}

/** One row for each role that was held at some time in the period, with its whole interval. */
export async function buildHoldingRows(
  batch: UserBatch,
  {
    period,
    spaces,
    people = batch.people,
  }: { period: Period; spaces?: readonly EntityKey[]; people?: readonly Person[] },
): Promise<HoldingRow[]> {
  const held = people.flatMap((person) =>
    batch.holdingsOf(person, spaces).flatMap((holding) => {
      const within = intersectPeriods(holding, period);
      return within ? [{ person, holding, within }] : [];
    }),
  );
  const actorOf = await batch.loadActors(
    held.flatMap(({ holding }) => [holding.grant, holding.membership]),
  );
  const { names } = batch;
  return held.map(({ person, holding, within }) => {
    const { pair, resource, holder, grant } = holding;
    const last = within.to - 1;
    const isOwn = holder === person.ownHistory;
    const row = {
      ...names.user(person.key, last),
      ...(pair ? names.space(pair.space.key, last) : { space: null, spaceName: null }),
      resource: resource === undefined ? null : parseResourceId(names.id(resource)),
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
      ...holdingContextFields(person, holding, within),
    };
    return { holding, row };
  });
}

/** Adds when each user last did anything in the role's space, before a time. */
export async function withLastUsed(
  { snapshot }: UserBatch,
  rows: readonly HoldingRow[],
  before: ValidTime,
): Promise<(HoldingItem & { lastUsed: string | null })[]> {
  const uses = await LastUses.load(snapshot, distinct(rows.map(({ row }) => row.user)), before);
  return rows.map(({ row }) => {
    const time = uses.ofHolding(row);
    return { ...row, lastUsed: time === undefined ? null : formatTime(time) };
  });
}

/** Every field is a list, because its value can change while the role is held. */
function holdingContextFields(
  person: Person,
  { pair, role }: TargetedHolding,
  within: Period,
): Pick<HoldingItem, 'status' | 'licence' | 'spaceType' | 'missing'> {
  const registers = pair ? [...person.registers, pair.space.register('type')] : person.registers;
  const states = collectChangeTimes(registers, within)
    .sort(ascending)
    .map(lastMomentAt)
    .map((moment) => {
      const policy = person.history.policyOf(person.adoptionAt(moment));
      const licence = person.licenceAt(moment).name;
      const spaceType = pair?.typeAt(moment)?.value ?? null;
      const missing: UnknownReason[] = [];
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
