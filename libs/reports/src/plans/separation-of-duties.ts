import {
  ascending,
  badParameter,
  both,
  combine,
  decisionOf,
  DENY,
  distinct,
  either,
  type EntityKey,
  extend,
  formatEnd,
  formatTime,
  missingOf,
  overlap,
  Pair,
  profilesOf,
  type Span,
  type Standing,
  standingsOf,
  type Verdict,
  verdictOn,
} from '@whocould/domain';
import { Candidates } from '@whocould/projection';
import { type Cohort, isOn, type Reading } from '@whocould/queries';
import type { DutyRuleDto } from '../duty-rules.dto';
import { type Brief, columns, type Report, type Row } from '../report';

type InSpace = readonly [space: EntityKey, standings: Span<Standing>[]];

export function separationOfDuties(brief: Brief, reading: Reading): Report {
  const rules = rulesIn(brief);
  for (const action of rules.flatMap(({ first, second }) => [...first, ...second]))
    reading.action(action, brief.period.from);
  return {
    columns: columns('rule user userName userEmail from to decision missing firstIn secondIn'),
    notes: rules
      .map(
        ({ name, first, second, anywhere }) =>
          `${name}: any of ${first.join(', ')} together with any of ${second.join(', ')}, in ${anywhere ? 'any spaces' : 'one space'}.`,
      )
      .concat('Shares of single resources are not counted.'),
    rowsOf: (cohort) => breachesIn(cohort, rules, brief),
    isUnknown: ({ decision }) => decision === 'unknown',
  };
}

async function breachesIn(
  { reading, history, people }: Cohort,
  rules: readonly DutyRuleDto[],
  { period, spaces }: Brief,
): Promise<Row[]> {
  const finder = await new Candidates(reading.views, reading.policies).spacesFinder(people);
  const spacesOf = people.map((person) => [...(spaces ?? finder(person))].sort(ascending));
  await history.loadSpaces(spacesOf.flat());
  const names = await reading.names(
    distinct([...people.map(({ key }) => key), ...spacesOf.flat()]),
  );

  return people.flatMap((person, index) => {
    const profiles = profilesOf(person, period);
    const all = (spacesOf[index] ?? []).map((space): InSpace => [
      space,
      standingsOf(new Pair(person, space), period, profiles),
    ]);
    return rules.flatMap((rule) =>
      (rule.anywhere ? [all] : all.map((one) => [one])).flatMap((together) => {
        const [first, second] = [heldIn(together, rule.first), heldIn(together, rule.second)];
        const breaches = combine(union(first), union(second), (a, b) => a && b && both(a, b));
        return breaches.map((breach) => {
          const where = (held: typeof first): string[] =>
            held
              .filter(([, spans]) => spans.some((span) => overlap(span, breach)))
              .map(([space]) => names.id(space));
          return {
            rule: rule.name,
            ...names.user(person.key, breach.to - 1),
            from: formatTime(breach.from),
            to: formatEnd(breach.to),
            decision: decisionOf(breach.value),
            missing: missingOf(breach.value),
            firstIn: where(first),
            secondIn: where(second),
          };
        });
      }),
    );
  });
}

function heldIn(
  spaces: readonly InSpace[],
  actions: readonly string[],
): [EntityKey, Span<Verdict>[]][] {
  return spaces.map(([space, standings]) => {
    const spans: Span<Verdict>[] = [];
    for (const { from, to, value: standing } of standings) {
      const value = actions.map((action) => verdictOn(standing, action)).reduce(either);
      if (value !== DENY) extend(spans, { from, to, value });
    }
    return [space, spans];
  });
}

function union(held: readonly [EntityKey, Span<Verdict>[]][]): Span<Verdict>[] {
  return held.reduce<Span<Verdict>[]>(
    (all, [, spans]) =>
      spans.length === 0 ? all : combine(all, spans, (a, b) => (a && b ? either(a, b) : (a ?? b))),
    [],
  );
}

function rulesIn({ given, rules }: Brief): readonly DutyRuleDto[] {
  const actionsIn = (text: string): string[] => text.split(',').map((action) => action.trim());
  if (rules === undefined) {
    if (given.first === undefined || given.second === undefined)
      throw badParameter(
        given.first === undefined ? 'first' : 'second',
        'is required, unless a list of rules is sent',
      );
    return [
      {
        name: 'The rule',
        first: actionsIn(given.first),
        second: actionsIn(given.second),
        anywhere: isOn(given, 'anywhere'),
      },
    ];
  }
  if ((given.first ?? given.second ?? given.anywhere) !== undefined)
    throw badParameter('rules', 'cannot be given together with first, second or anywhere');
  return rules;
}
