import {
  ascending,
  invalidParameterError,
  andVerdicts,
  combineSpans,
  decisionOf,
  DENY,
  distinct,
  orVerdicts,
  type EntityKey,
  appendSpan,
  formatEnd,
  formatTime,
  unknownReasonsOf,
  intersectPeriods,
  Pair,
  computeProfileSpans,
  type Span,
  type Standing,
  computeStandingSpans,
  type Verdict,
  verdictOn,
} from '@whocould/domain';
import { CandidateFinder } from '@whocould/projection';
import { type UserBatch, parseSwitch, type ReadSnapshot } from '@whocould/queries';
import type { DutyRuleDto } from '../duty-rules.dto';
import { type ReportParams, columns, type ReportPlan, type ReportRow } from '../report';

type SpaceStandings = readonly [space: EntityKey, standings: Span<Standing>[]];

export function planSeparationOfDuties(params: ReportParams, snapshot: ReadSnapshot): ReportPlan {
  const rules = parseRules(params);
  for (const action of rules.flatMap(({ first, second }) => [...first, ...second]))
    snapshot.action(action, params.period.from);
  return {
    columns: columns('rule user userName userEmail from to decision missing firstIn secondIn'),
    notes: rules
      .map(
        ({ name, first, second, anywhere }) =>
          `${name}: any of ${first.join(', ')} together with any of ${second.join(', ')}, in ${anywhere ? 'any spaces' : 'one space'}.`,
      )
      .concat('Shares of single resources are not counted.'),
    buildRows: (cohort) => findBreaches(cohort, rules, params),
    isUnknown: ({ decision }) => decision === 'unknown',
  };
}

async function findBreaches(
  { snapshot, history, people }: UserBatch,
  rules: readonly DutyRuleDto[],
  { period, spaces }: ReportParams,
): Promise<ReportRow[]> {
  const finder = await new CandidateFinder(snapshot.views, snapshot.policies).loadSpaceLookup(
    people,
  );
  const spacesOf = people.map((person) => [...(spaces ?? finder(person))].sort(ascending));
  await history.loadSpaces(spacesOf.flat());
  const names = await snapshot.names(
    distinct([...people.map(({ key }) => key), ...spacesOf.flat()]),
  );

  return people.flatMap((person, index) => {
    const profiles = computeProfileSpans(person, period);
    const all = (spacesOf[index] ?? []).map((space): SpaceStandings => [
      space,
      computeStandingSpans(new Pair(person, space), period, profiles),
    ]);
    return rules.flatMap((rule) =>
      (rule.anywhere ? [all] : all.map((one) => [one])).flatMap((together) => {
        const first = spansWithAnyAction(together, rule.first);
        const second = spansWithAnyAction(together, rule.second);
        const breaches = combineSpans(
          union(first),
          union(second),
          (a, b) => a && b && andVerdicts(a, b),
        );
        return breaches.map((breach) => {
          const where = (held: typeof first): string[] =>
            held
              .filter(([, spans]) => spans.some((span) => intersectPeriods(span, breach)))
              .map(([space]) => names.id(space));
          return {
            rule: rule.name,
            ...names.user(person.key, breach.to - 1),
            from: formatTime(breach.from),
            to: formatEnd(breach.to),
            decision: decisionOf(breach.value),
            missing: unknownReasonsOf(breach.value),
            firstIn: where(first),
            secondIn: where(second),
          };
        });
      }),
    );
  });
}

function spansWithAnyAction(
  spaces: readonly SpaceStandings[],
  actions: readonly string[],
): [EntityKey, Span<Verdict>[]][] {
  return spaces.map(([space, standings]) => {
    const spans: Span<Verdict>[] = [];
    for (const { from, to, value: standing } of standings) {
      const value = actions.map((action) => verdictOn(standing, action)).reduce(orVerdicts);
      if (value !== DENY) appendSpan(spans, { from, to, value });
    }
    return [space, spans];
  });
}

function union(held: readonly [EntityKey, Span<Verdict>[]][]): Span<Verdict>[] {
  return held.reduce<Span<Verdict>[]>(
    (all, [, spans]) =>
      spans.length === 0
        ? all
        : combineSpans(all, spans, (a, b) => (a && b ? orVerdicts(a, b) : (a ?? b))),
    [],
  );
}

function parseRules({ given, rules }: ReportParams): readonly DutyRuleDto[] {
  const splitActions = (text: string): string[] => text.split(',').map((action) => action.trim());
  if (rules === undefined) {
    if (given.first === undefined || given.second === undefined)
      throw invalidParameterError(
        given.first === undefined ? 'first' : 'second',
        'is required, unless a list of rules is sent',
      );
    return [
      {
        name: 'The rule',
        first: splitActions(given.first),
        second: splitActions(given.second),
        anywhere: parseSwitch(given, 'anywhere'),
      },
    ];
  }
  if ((given.first ?? given.second ?? given.anywhere) !== undefined)
    throw invalidParameterError('rules', 'cannot be given together with first, second or anywhere');
  return rules;
}
