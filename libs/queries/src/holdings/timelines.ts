import {
  ALL_TIME,
  chunksOf,
  decisionOf,
  distinct,
  endOf,
  type EntityKey,
  EVERYONE,
  FOREVER,
  formatEnd,
  formatTime,
  instant,
  type Moment,
  overlap,
  Pair,
  type Period,
  type Person,
  present,
  type Register,
  sample,
  turningPoints,
  type ValidTime,
  verdictOn,
} from '@whocould/domain';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import type { NamedSpans } from '../answers/dashboard';
import { caveatsOn } from '../caveats/caveats';
import { wholeRecordFields } from '../questions/fields';
import { pageOfList, takePage } from '../questions/paging';
import type { Reading } from '../reading/reading';
import { Cohort, indexShares, possibleHolders } from './cohort';
import { holdingRows } from './holding-rows';

const USERS_PER_COHORT = 50;

type Member = Answer<'members'>['items'][number];

function lastInstant({ at, period = ALL_TIME }: Pick<Query, 'at' | 'period'>): ValidTime {
  return period.to < FOREVER ? period.to - 1 : at;
}

export async function members(
  reading: Reading,
  query: Query<'members'>,
): Promise<Answer<'members'>> {
  const [{ given, period = ALL_TIME, place }, at] = [query, lastInstant(query)];
  const [space, shares] = [await reading.key('space', given.space), await indexShares(reading)];
  const actions = distinct(given.actions?.split(',') ?? []).map(
    (name) => reading.action(name, at).name,
  );
  const users = (await possibleHolders(reading, [space], shares)).filter(
    (user) => user > (place?.[0] ?? -1),
  );

  async function* found(): AsyncGenerator<[EntityKey, Member][]> {
    for (const chunk of chunksOf(users, USERS_PER_COHORT)) {
      const cohort = await Cohort.load(reading, chunk, shares, space);
      const rows = (await holdingRows(cohort, { period, spaces: [space] })).map(({ row }) => row);
      yield cohort.people.map((person) => {
        const [who, standing] = [
          cohort.names.user(person.key, at),
          new Pair(person, space).standingAt(endOf(at), person.profileAt(endOf(at))),
        ];
        const decisions = Object.fromEntries(
          actions.map((action) => [action, decisionOf(verdictOn(standing, action))]),
        );
        return [
          person.key,
          {
            ...who,
            holdings: rows.filter(({ user }) => user === who.user),
            statuses: statusesOf(person, period),
            decisions,
          },
        ];
      });
    }
  }
  const { items, next } = await takePage(
    query,
    reading.position,
    found(),
    (each) => (each[1].holdings.length > 0 ? each : undefined),
    ([key]) => [key],
  );
  const history = reading.history();
  await history.load([space]);
  return {
    items: items.map(([, member]) => member),
    next,
    position: reading.position,
    ...(await reading.names([space])).space(space, at),
    spaceType: history.dossier(space).register('type').at(endOf(at))?.value ?? null,
    at: formatTime(at),
    ...wholeRecordFields(reading.beginning, at),
    caveats: await caveatsOn(reading, {
      space,
      users: items.map(([key]) => key),
      periods: [instant(at)],
      ignoresShares: true,
    }),
  };
}

export async function holdings(
  reading: Reading,
  query: Query<'holdings'>,
): Promise<Answer<'holdings'>> {
  const [{ given, period = ALL_TIME }, at] = [query, lastInstant(query)];
  const cohort = await Cohort.load(
    reading,
    [await reading.key('user', given.user)],
    await indexShares(reading),
  );
  const [person, { names }] = [present(cohort.people[0], 'the person'), cohort];
  const rows = (await holdingRows(cohort, { period })).map(({ row }) => row);
  const groups = person.holders
    .filter((holder) => holder !== person.own && holder.key !== EVERYONE)
    .flatMap((group) => {
      const registers = [person.own.register('deleted')];
      person.collectLinkRegisters(group, registers);
      person.collectListDates(registers);
      return spansOf(
        registers,
        period,
        (moment) => (person.groups.includes(group, moment) ? names.id(group.key) : undefined),
        names.label(group.key, at),
      );
    });
  return {
    ...(await pageOfList(query, reading.position, rows)),
    position: reading.position,
    ...names.user(person.key, at),
    at: formatTime(at),
    ...wholeRecordFields(reading.beginning, at),
    caveats: await caveatsOn(reading, {
      user: person.key,
      periods: [instant(at)],
      ignoresShares: true,
    }),
    groups,
    licences: spansOf(person.registers, period, (moment) =>
      person.own.predates(moment) ? undefined : (person.licenceAt(moment).name ?? undefined),
    ),
    statuses: statusesOf(person, period),
  };
}

function statusesOf(person: Person, period: Period): NamedSpans {
  return spansOf(person.own.generalRegisters, period, (moment) =>
    person.own.predates(moment) ? undefined : person.statusAt(moment).status,
  );
}

/** Those that touch the period, each whole. */
function spansOf(
  registers: readonly Register[],
  period: Period,
  valueAt: (moment: Moment) => string | undefined,
  name: string | null = null,
): NamedSpans {
  return sample(turningPoints(registers, ALL_TIME), ALL_TIME, (time) => valueAt(endOf(time)))
    .filter((span) => overlap(span, period))
    .map(({ value, from, to }) => ({ value, name, from: formatTime(from), to: formatEnd(to) }));
}
