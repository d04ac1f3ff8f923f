import {
  ALL_TIME,
  ascending,
  distinct,
  endOf,
  EVERYONE,
  type Fact,
  formatTime,
  instant,
  NO_LICENCE,
  type Person,
  resourceIdIn,
  turningPoints,
  type ValidTime,
} from '@whocould/domain';
import type { Cohort, Placed, Reading } from '@whocould/queries';
import { type Brief, columns, hasEntries, type Report, type Row } from '../report';

export function joinersMoversLeavers(brief: Brief, reading: Reading): Report {
  return {
    columns: columns(
      'change time user userName userEmail status licence gained lost stillHolds by byName',
    ),
    notes: [
      'A joiner became active, a leaver was disabled or deleted, and a mover had a change of role, group or licence while active.',
      'stillHolds is what a leaver had at the end of the period. Whoever left earlier and still holds something is an earlier-leaver.',
      'Roles that everyone has are left out.',
    ],
    async rowsOf(cohort) {
      const changes = cohort.people.flatMap((person) => changesOf(cohort, person, brief));
      const actorOf = await cohort.actorsOf(changes.map(({ cause }) => cause));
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
      reading.policyAt(Date.parse(String(time))).hasLicences,
  };
}

function changesOf(
  cohort: Cohort,
  person: Person,
  { period, spaces }: Brief,
): { row: Row; cause: Fact | undefined }[] {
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
    ...turningPoints(registers, ALL_TIME),
    ...holdings.flatMap(({ from, to }) => [from, to]),
  ]).sort(ascending);
  const isActiveAt = (time: ValidTime): boolean => person.statusAt(endOf(time)).status === 'active';
  const end = period.to - 1;
  const left = isActiveAt(end)
    ? undefined
    : (times.findLast((time) => time <= end && isActiveAt(time - 1)) ??
      // Someone who left before the record began was never seen active.
      times.find((time) => time <= end && !person.own.predates(endOf(time))));

  return times.flatMap((time) => {
    if (time > end || (time < period.from && time !== left)) return [];
    const [was, is] = [isActiveAt(time - 1), isActiveAt(time)];
    const [before, after] = [
      assetsOf(cohort, person, holdings, time - 1),
      assetsOf(cohort, person, holdings, time),
    ];
    const beyond = (these: Assets, those: Assets): string[] =>
      [...these].filter(([key]) => !those.has(key)).map(([, text]) => text);
    const [gained, lost] = [
      beyond(after, was ? before : new Map<string, string>()),
      was ? beyond(before, after) : [],
    ];
    const stillHolds = time === left ? [...assetsOf(cohort, person, holdings, end).values()] : [];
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
    const { status, fact } = person.statusAt(endOf(time));
    const row = {
      change,
      time: formatTime(time),
      ...cohort.names.user(person.key, time),
      status,
      licence: person.licenceAt(endOf(time)).name,
      gained,
      lost,
      stillHolds,
    };
    const touched = holdings.filter(({ from, to }) => from === time || to === time);
    const written = [...registers, ...touched.flatMap(({ pair }) => pair?.registers ?? [])].flatMap(
      (register) => register.collectFacts(instant(time), []),
    );
    const causes = [
      change === 'joiner' ? person.own.register('created').at(endOf(time)) : fact,
      ...written,
    ];
    return [{ row, cause: causes.find((cause) => cause?.time === time) }];
  });
}

/** In words, by a key that a renaming does not change. */
type Assets = Map<string, string>;

function assetsOf(
  { names }: Cohort,
  person: Person,
  holdings: readonly Placed[],
  time: ValidTime,
): Assets {
  const [assets, moment] = [new Map<string, string>(), endOf(time)];
  const called = (key: number): string => names.label(key, time) ?? names.id(key);
  for (const { from, to, role, pair, resource, holder, kind } of holdings) {
    if (time < from || time >= to) continue;
    const shared =
      resource === undefined
        ? ''
        : ` on ${names.label(resource, time) ?? resourceIdIn(names.id(resource))}`;
    const text = `${role}${shared}${pair ? ` in ${called(pair.space.key)}` : ''}${holder === person.own ? '' : ` through ${called(holder.key)}`}`;
    assets.set([kind, holder.key, pair?.space.key, resource, role].join(), text);
  }
  for (const group of person.holders) {
    if (group !== person.own && group.key !== EVERYONE && person.groups.includes(group, moment))
      assets.set(`group ${group.key}`, `group ${called(group.key)}`);
  }
  const { name, source } = person.licenceAt(moment);
  if (source === 'assigned' && name !== NO_LICENCE)
    assets.set(`licence ${name ?? ''}`, `licence ${name ?? ''}`);
  return assets;
}
