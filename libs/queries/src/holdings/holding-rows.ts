import {
  distinct,
  type EntityKey,
  type Fact,
  formatEnd,
  formatTime,
  intersectPeriods,
  type Period,
  type Person,
  parseResourceId,
  type ValidTime,
} from '@whocould/domain';
import { HoldingContext } from './holding-context';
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
  const held = people.map((person) => batch.holdingsOf(person, spaces, period));
  const facts: (Fact | undefined)[] = [];
  for (const holdings of held)
    for (const { grant, membership } of holdings) facts.push(grant, membership);
  const actorOf = await batch.loadActors(facts);
  const { names } = batch;
  const rows: HoldingRow[] = [];
  people.forEach((person, index) => {
    const context = new HoldingContext(person);
    for (const holding of held[index] ?? []) {
      const { pair, resource, holder, grant, path } = holding;
      const within = intersectPeriods(holding, period) ?? holding;
      const last = within.to - 1;
      const isOwn = holder === person.ownHistory;
      const grantor = actorOf(grant);
      // No spreads: with them, building the rows took longer than all the rest of a report.
      const { user, userName, userEmail } = names.user(person.key, last);
      const { status, licence, spaceType, missing } = context.of(holding, within);
      const row = {
        user,
        userName,
        userEmail,
        space: pair ? names.id(pair.space.key) : null,
        spaceName: pair ? names.label(pair.space.key, last) : null,
        resource: resource === undefined ? null : parseResourceId(names.id(resource)),
        resourceName: resource === undefined ? null : names.label(resource, last),
        role: holding.role,
        route: holding.kind,
        group: isOwn ? null : names.id(holder.key),
        groupName: isOwn ? null : names.label(holder.key, last),
        via: path.length < 2 ? [] : path.slice(0, -1).map(({ group }) => names.id(group.key)),
        since: formatTime(holding.from),
        until: formatEnd(holding.to),
        grantedBy: grantor?.id ?? null,
        grantedByName: grantor?.name ?? null,
        addedBy: actorOf(holding.membership)?.id ?? null,
        event: grant.position,
        status,
        licence,
        spaceType,
        missing,
      };
      rows.push({ holding, row });
    }
  });
  return rows;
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
