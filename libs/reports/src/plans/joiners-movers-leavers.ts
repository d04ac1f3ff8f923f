import {
  ALL_TIME,
  ascending,
  distinct,
  lastMomentAt,
  EVERYONE,
  type Fact,
  formatTime,
  instantPeriod,
  NO_LICENCE,
  type Person,
  parseResourceId,
  collectChangeTimes,
  type ValidTime,
} from '@whocould/domain';
import type { UserBatch, TargetedHolding, ReadSnapshot } from '@whocould/queries';
import { type ReportParams, columns, hasEntries, type ReportPlan, type ReportRow } from '../report';

export function planJoinersMoversLeavers(params: ReportParams, snapshot: ReadSnapshot): ReportPlan {
  return {
    columns: columns(
      'change time user userName userEmail status licence gained lost stillHolds by byName',
    ),
    notes: [
      'A joiner became active, a leaver was disabled or deleted, and a mover had a change of role, group or licence while active.',
      'stillHolds is what a leaver had at the end of the period. Whoever left earlier and still holds something is an earlier-leaver.',
      'Roles that everyone has are left out.',
    ],
    async buildRows(cohort) {
      const changes = cohort.people.flatMap((person) => findPersonChanges(cohort, person, params));
      const actorOf = await cohort.loadActors(changes.map(({ cause }) => cause));
      return changes.map(({ row, cause }) => ({
        ...row,
        by: actorOf(cause)?.id ?? null,
        byName: actorOf(cause)?.name ?? null,
      }));
    },
    isUnknown: ({ licence, status, gained, time }) =>
      licence === null &&
      status === 'active' &&
      hasEntries(gained) &&
      snapshot.policyAt(Date.parse(String(time))).hasLicences,
  };
}

function findPersonChanges(
  cohort: UserBatch,
  person: Person,
  { period, spaces }: ReportParams,
): { row: ReportRow; cause: Fact | undefined }[] {
  const all = cohort.holdingsOf(person, spaces);
  if (spaces && !all.some(({ from }) => from < period.to)) return [];
  const holdings = all.filter(({ holder }) => holder.key !== EVERYONE);
  const registers = [...person.registers];
  for (const holder of person.holders) {
    holder.memberships?.collectRegisters(registers);
    registers.push(holder.register('deleted'));
  }
  person.collectListDates(registers);
  const times = distinct([
    ...collectChangeTimes(registers, ALL_TIME),
    ...holdings.flatMap(({ from, to }) => [from, to]),
  ]).sort(ascending);
  const isActiveAt = (time: ValidTime): boolean =>
    person.statusAt(lastMomentAt(time)).status === 'active';
  const end = period.to - 1;
  const left = isActiveAt(end)
    ? undefined
    : (times.findLast((time) => time <= end && isActiveAt(time - 1)) ??
      // Someone who left before the record began was never seen active.
      times.find(
        (time) => time <= end && !person.ownHistory.isBeforeFirstMention(lastMomentAt(time)),
      ));

  return times.flatMap((time) => {
    if (time > end || (time < period.from && time !== left)) return [];
    const was = isActiveAt(time - 1);
    const is = isActiveAt(time);
    const before = heldItemsAt(cohort, person, holdings, time - 1);
    const after = heldItemsAt(cohort, person, holdings, time);
    const subtract = (these: HeldItems, those: HeldItems): string[] =>
      [...these].filter(([key]) => !those.has(key)).map(([, text]) => text);
    const gained = subtract(after, was ? before : new Map<string, string>());
    const lost = was ? subtract(before, after) : [];
    const stillHolds =
      time === left ? [...heldItemsAt(cohort, person, holdings, end).values()] : [];
    const change =
      time < period.from || (time === left && !was)
        ? 'earlier-leaver'
        : was === is
          ? 'mover'
          : is
            ? 'joiner'
            : 'leaver';
    if (
      change === 'mover'
        ? !is || gained.length + lost.length === 0
        : change === 'earlier-leaver' && stillHolds.length === 0
    )
      return [];
    const { status, fact } = person.statusAt(lastMomentAt(time));
    const row = {
      change,
      time: formatTime(time),
      ...cohort.names.user(person.key, time),
      status,
      licence: person.licenceAt(lastMomentAt(time)).name,
      gained,
      lost,
      stillHolds,
    };
    const touched = holdings.filter(({ from, to }) => from === time || to === time);
    const written = [...registers, ...touched.flatMap(({ pair }) => pair?.registers ?? [])].flatMap(
      (register) => register.collectFacts(instantPeriod(time), []),
    );
    const causes = [
      change === 'joiner' ? person.ownHistory.register('created').at(lastMomentAt(time)) : fact,
      ...written,
    ];
    return [{ row, cause: causes.find((cause) => cause?.time === time) }];
  });
}

/** Descriptions of a person's roles, groups and licence, under keys that survive a rename. */
type HeldItems = Map<string, string>;

function heldItemsAt(
  { names }: UserBatch,
  person: Person,
  holdings: readonly TargetedHolding[],
  time: ValidTime,
): HeldItems {
  const items = new Map<string, string>();
  const moment = lastMomentAt(time);
  const displayName = (key: number): string => names.label(key, time) ?? names.id(key);
  for (const { from, to, role, pair, resource, holder, kind } of holdings) {
    if (time < from || time >= to) continue;
    const shared =
      resource === undefined
        ? ''
        : ` on ${names.label(resource, time) ?? parseResourceId(names.id(resource))}`;
    const text = `${role}${shared}${pair ? ` in ${displayName(pair.space.key)}` : ''}${holder === person.ownHistory ? '' : ` through ${displayName(holder.key)}`}`;
    items.set([kind, holder.key, pair?.space.key, resource, role].join(), text);
  }
  for (const group of person.holders) {
    if (
      group !== person.ownHistory &&
      group.key !== EVERYONE &&
      person.groups.includes(group, moment)
    )
      items.set(`group ${group.key}`, `group ${displayName(group.key)}`);
  }
  const { name, source } = person.licenceAt(moment);
  if (source === 'assigned' && name !== NO_LICENCE)
    items.set(`licence ${name ?? ''}`, `licence ${name ?? ''}`);
  return items;
}
