import {
  type Attribute,
  BEGINNING,
  decisionOf,
  distinct,
  explain,
  type Explanation,
  type Fact,
  FOREVER,
  formatTime,
  instant,
  type Moment,
  type Pair,
  type Position,
  retractedFacts,
  type TracedRoute,
  type ValidTime,
} from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { citeEvents } from '../../responses/cited-events';
import type { CitedEvent, Holding } from '../../responses/shared-schemas';
import type { Reading } from '../../snapshot/reading';
import { ReplaySource } from '../../snapshot/replay-source';
import { scopeOf } from '../../snapshot/resources';
import { checkAnswer } from '../check/check.question';
import { type Grounds, summarize } from './why-summary';
import { WHY_RESPONSE, type WhyResponse } from './why.response';

const MAX_RETRACTED = 20;
const DECIDING: readonly Attribute[] = [
  'role',
  'roles-cleared',
  'member',
  'tenant-role',
  'owner',
  'licence',
  'licence-ended',
  'status',
  'deleted',
];

export const WHY_QUESTION = defineQuestion({
  summary: 'Why could they, or why not?',
  required: ['user', 'space', 'action'],
  optional: ['resource', ...INSTANT_PARAMETERS],
  response: WHY_RESPONSE,
  answer: inSnapshot(why),
});

async function why(
  reading: Reading,
  { given, at }: Query<'user' | 'space' | 'action'>,
  { log }: Pick<Store, 'log'>,
): Promise<WhyResponse> {
  const key = await reading.pair(given);
  const scope = await scopeOf(reading, key.space, given, instant(at));
  const pair = await new ReplaySource(reading, scope.resource).pair(key);
  const found = explain(pair, given.action, at);
  const verdict = await checkAnswer(reading, key, scope, {
    action: given.action,
    at,
    verdict: found.verdict,
    isOnRecord: false,
  });

  const foundLater = await driftAround(reading, pair, at);
  const cite = await citeEvents(reading, log, [
    ...momentsIn(found).map(({ position }) => position),
    ...foundLater,
  ]);
  const events = (...facts: (Fact | undefined)[]): CitedEvent[] =>
    distinct(facts.flatMap((fact) => fact?.position ?? [])).map(cite);
  const names = await reading.names(
    [...found.routes, ...found.permissionRoutes].flatMap(({ path }) =>
      path.map(({ group }) => group.key),
    ),
  );
  const holding = ({ role, holder, facts, path }: TracedRoute): Holding => ({
    role,
    group: holder.key === key.user ? null : names.id(holder.key),
    groupName: holder.key === key.user ? null : names.label(holder.key, at),
    chain: path.map(({ group, fact }) => ({
      group: names.id(group.key),
      groupName: names.label(group.key, at),
      event: fact?.position ?? null,
    })),
    since: formatTime(facts.reduce((latest, { time }) => Math.max(latest, time), BEGINNING)),
    events: events(...facts),
  });

  const { policy, licence, user, space } = found;
  const spaceType = policy.spaceType(space.type?.value ?? null);
  const grounds: Grounds = {
    routes: found.routes.map((route) => ({
      kind: route.kind,
      ...holding(route),
      roleLabel: policy.roleLabel(route.role),
      includes: route.kind === 'admin' ? [] : (spaceType?.included.get(route.role)?.slice(1) ?? []),
      permits: route.permits,
    })),
    licence: {
      name: licence.name,
      source: policy.hasLicences ? licence.source : 'not-needed',
      table: policy.tableFor(licence.name) ?? null,
      events: events(...licence.facts),
    },
    policy: {
      name: policy.name,
      rules: found.rules.map(({ table, allow, unknown, implied }) => ({
        table,
        allow: allow.map((term) => term.join('+')),
        unknown: [...unknown],
        implied: [...implied],
      })),
      implied: [...found.implied],
      events: events(found.adoption),
    },
    requires: {
      any: policy.action(given.action)?.requiresAny ?? [],
      metBy: found.permissionRoutes.map(holding),
      metDirectlyBy: events(found.ownPermission),
    },
    userState: { status: user.status, events: events(user.fact) },
    spaceState: {
      status: space.status,
      type: space.type?.value ?? null,
      events: events(space.deletion, space.type),
    },
    lacking: [...found.lacking],
    foundLater: foundLater.map(cite),
    decisionBefore: found.ending ? decisionOf(found.ending.verdict) : null,
    endedBy: found.ending ? cite(found.ending.position) : null,
    expiredAt: found.ending?.isExpiry ? formatTime(found.ending.time) : null,
    retracted: retractedBefore(pair, at),
  };
  return { ...verdict, summary: summarize({ ...verdict, ...grounds }), ...grounds };
}

function retractedBefore(pair: Pair, at: ValidTime): WhyResponse['retracted'] {
  const facts = retractedFacts(pair).filter(
    ({ time, attribute }) => time <= at && DECIDING.includes(attribute),
  );
  const retractions = new Map(
    facts.map(({ position, retractedAt }) => [position, retractedAt ?? 0]),
  );
  return [...retractions]
    .sort(([a], [b]) => a - b)
    .slice(-MAX_RETRACTED)
    .map(([event, retractedBy]) => ({ event, retractedBy }));
}

/** Changes that a snapshot found later, and that may already have happened at this instant. */
async function driftAround(reading: Reading, pair: Pair, at: ValidTime): Promise<Position[]> {
  if (reading.beginning.baseline === FOREVER) return [];
  const later = distinct(
    pair.factsWithin({ from: at + 1, to: FOREVER }).map(({ position }) => position),
  );
  const headers = await reading.views.events.at(later);
  return headers
    .filter(({ notBefore }) => notBefore !== null && notBefore <= at)
    .map(({ position }) => position);
}

function momentsIn(found: Explanation): Moment[] {
  const { routes, permissionRoutes, licence, adoption, user, space, ending } = found;
  return [
    ...[...routes, ...permissionRoutes, licence].flatMap(({ facts }) => facts),
    ...[adoption, user.fact, space.type, space.deletion, found.ownPermission, ending].flatMap(
      (each) => each ?? [],
    ),
  ];
}
