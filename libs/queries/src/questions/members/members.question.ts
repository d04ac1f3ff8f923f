import {
  ALL_TIME,
  chunksOf,
  decisionOf,
  distinct,
  endOf,
  type EntityKey,
  formatTime,
  instant,
  Pair,
  verdictOn,
} from '@whocould/domain';
import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion, inSnapshot } from '../../define-question';
import { Cohort, indexShares, possibleHolders } from '../../holdings/cohort';
import { holdingRows } from '../../holdings/holding-rows';
import { lastInstant, statusesOf } from '../../holdings/named-spans';
import type { Query } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { wholeRecordFields } from '../../responses/fields';
import { takePage } from '../../responses/paging';
import type { Reading } from '../../snapshot/reading';
import { MEMBERS_RESPONSE, type MembersResponse } from './members.response';

const USERS_PER_COHORT = 50;

type Member = MembersResponse['items'][number];

export const MEMBERS_QUESTION = defineQuestion({
  summary: "A space's members, with their roles and routes through time",
  required: ['space'],
  optional: ['actions', 'at', ...PERIOD_PARAMETERS],
  response: MEMBERS_RESPONSE,
  answer: inSnapshot(members),
});

async function members(reading: Reading, query: Query<'space'>): Promise<MembersResponse> {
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
