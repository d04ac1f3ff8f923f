import { ALL_TIME, EVERYONE, formatTime, instantPeriod, ensureDefined } from '@whocould/domain';
import { findCaveats } from '../../caveats/caveats';
import { defineQuestion, withSnapshot } from '../../define-question';
import { UserBatch, buildShareIndex } from '../../holdings/user-batch';
import { buildHoldingRows, withLastUsed } from '../../holdings/holding-rows';
import { lastInstant, buildNamedSpans, buildStatusSpans } from '../../holdings/named-spans';
import type { ParsedQuery } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { wholeRecordFields } from '../../responses/fields';
import { paginateList } from '../../responses/paging';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { HOLDINGS_RESPONSE, type HoldingsResponse } from './holdings.response';
import { findUsageCoverage } from '../../usage/coverage';

export const HOLDINGS_QUESTION = defineQuestion({
  summary: "Show a user's roles, groups and licences over time",
  required: ['user'],
  optional: ['at', ...PERIOD_PARAMETERS],
  response: HOLDINGS_RESPONSE,
  answer: withSnapshot(answerHoldings),
});

async function answerHoldings(
  snapshot: ReadSnapshot,
  query: ParsedQuery<'user'>,
): Promise<HoldingsResponse> {
  const { params, period = ALL_TIME } = query;
  const at = lastInstant(query);
  const batch = await UserBatch.load(
    snapshot,
    [await snapshot.key('user', params.user)],
    await buildShareIndex(snapshot),
  );
  const person = ensureDefined(batch.people[0], 'the person');
  const { names } = batch;
  const rows = await withLastUsed(batch, await buildHoldingRows(batch, { period }), period.to);
  const groups = person.holders
    .filter((holder) => holder !== person.ownHistory && holder.key !== EVERYONE)
    .flatMap((group) => {
      const registers = [person.ownHistory.register('deleted')];
      person.collectLinkRegisters(group, registers);
      person.collectListDates(registers);
      return buildNamedSpans(
        registers,
        period,
        (moment) => (person.groups.includes(group, moment) ? names.id(group.key) : undefined),
        names.label(group.key, at),
      );
    });
  return {
    ...(await paginateList(query, snapshot.position, rows)),
    position: snapshot.position,
    ...names.user(person.key, at),
    at: formatTime(at),
    ...wholeRecordFields(snapshot.beginning, at),
    caveats: await findCaveats(snapshot, {
      user: person.key,
      periods: [instantPeriod(at)],
      ignoresShares: true,
    }),
    usageCoverage: await findUsageCoverage(snapshot),
    groups,
    licences: buildNamedSpans(person.registers, period, (moment) =>
      person.ownHistory.isBeforeFirstMention(moment)
        ? undefined
        : (person.licenceAt(moment).name ?? undefined),
    ),
    statuses: buildStatusSpans(person, period),
  };
}
