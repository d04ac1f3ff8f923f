import { ALL_TIME, EVERYONE, formatTime, instant, present } from '@whocould/domain';
import { caveatsOn } from '../../caveats/caveats';
import { defineQuestion, inSnapshot } from '../../define-question';
import { Cohort, indexShares } from '../../holdings/cohort';
import { holdingRows } from '../../holdings/holding-rows';
import { lastInstant, namedSpansOf, statusesOf } from '../../holdings/named-spans';
import type { Query } from '../../parameters/query';
import { PERIOD_PARAMETERS } from '../../parameters/question-spec';
import { wholeRecordFields } from '../../responses/fields';
import { pageOfList } from '../../responses/paging';
import type { Reading } from '../../snapshot/reading';
import { HOLDINGS_RESPONSE, type HoldingsResponse } from './holdings.response';

export const HOLDINGS_QUESTION = defineQuestion({
  summary: "A user's roles, groups and licences through time",
  required: ['user'],
  optional: ['at', ...PERIOD_PARAMETERS],
  response: HOLDINGS_RESPONSE,
  answer: inSnapshot(holdings),
});

async function holdings(reading: Reading, query: Query<'user'>): Promise<HoldingsResponse> {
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
      return namedSpansOf(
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
    licences: namedSpansOf(person.registers, period, (moment) =>
      person.own.predates(moment) ? undefined : (person.licenceAt(moment).name ?? undefined),
    ),
    statuses: statusesOf(person, period),
  };
}
