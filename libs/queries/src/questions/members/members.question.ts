import {
  ALL_TIME,
  chunksOf,
  decisionOf,
  distinct,
  lastMomentAt,
  type EntityKey,
  formatTime,
  instantPeriod,
  Pair,
  verdictOn,
} from '@whocould/domain';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import { UserBatch, buildShareIndex, findPossibleHolders } from '../../holdings/user-batch';
import { buildHoldingRows } from '../../holdings/holding-rows';
import { lastInstant, buildStatusSpans } from '../../holdings/named-spans';
import type { ParsedQuery } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { wholeRecordFields } from '../../responses/fields';
import { takePage } from '../../responses/paging';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { MEMBERS_RESPONSE, type MembersResponse } from './members.response';

const USERS_PER_BATCH = 50;

type Member = MembersResponse['items'][number];

export const MEMBERS_QUESTION = defineQuestion({
  summary: "List a space's members over time, with their roles and how they got them",
  required: ['space'],
  optional: ['actions', 'at', ...PERIOD_PARAMETERS],
  response: MEMBERS_RESPONSE,
  answer: withSnapshot(answerMembers),
});

async function answerMembers(
  snapshot: ReadSnapshot,
  query: ParsedQuery<'space'>,
): Promise<MembersResponse> {
  const { params, period = ALL_TIME, lastKey } = query;
  const at = lastInstant(query);
  const space = await snapshot.key('space', params.space);
  const shares = await buildShareIndex(snapshot);
  const actions = distinct(params.actions?.split(',') ?? []).map(
    (name) => snapshot.action(name, at).name,
  );
  const users = (await findPossibleHolders(snapshot, [space], shares)).filter(
    (user) => user > (lastKey?.[0] ?? -1),
  );

  async function* scanMembers(): AsyncGenerator<[EntityKey, Member][]> {
    for (const chunk of chunksOf(users, USERS_PER_BATCH)) {
      const batch = await UserBatch.load(snapshot, chunk, shares, snapshot.history(space));
      const rows = (await buildHoldingRows(batch, { period, spaces: [space] })).map(
        ({ row }) => row,
      );
      yield batch.people.map((person) => {
        const who = batch.names.user(person.key, at);
        const standing = new Pair(person, space).standingAt(
          lastMomentAt(at),
          person.profileAt(lastMomentAt(at)),
        );
        const decisions = Object.fromEntries(
          actions.map((action) => [action, decisionOf(verdictOn(standing, action))]),
        );
        return [
          person.key,
          {
            ...who,
            holdings: rows.filter(({ user }) => user === who.user),
            statuses: buildStatusSpans(person, period),
            decisions,
          },
        ];
      });
    }
  }
  const { items, next } = await takePage(
    query,
    snapshot.position,
    scanMembers(),
    (each) => (each[1].holdings.length > 0 ? each : undefined),
    ([key]) => [key],
  );
  const history = snapshot.history();
  await history.load([space]);
  return {
    items: items.map(([, member]) => member),
    next,
    position: snapshot.position,
    ...(await snapshot.names([space])).space(space, at),
    spaceType: history.entityHistory(space).register('type').at(lastMomentAt(at))?.value ?? null,
    at: formatTime(at),
    ...wholeRecordFields(snapshot.beginning, at),
    caveats: await findCaveats(snapshot, {
      space,
      users: items.map(([key]) => key),
      periods: [instantPeriod(at)],
      ignoresShares: true,
    }),
  };
}
