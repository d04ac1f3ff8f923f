import {
  type Attribute,
  MIN_TIME,
  decisionOf,
  distinct,
  explain,
  type Explanation,
  type Fact,
  FOREVER,
  formatTime,
  instantPeriod,
  type Moment,
  type Pair,
  type Position,
  findRetractedFacts,
  type TracedGrantPath,
  type ValidTime,
} from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { defineQuestion, withSnapshot } from '../../define-question';
import { type ParsedQuery, parseSwitch } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { loadCitedEvents } from '../../responses/cited-events';
import type { CitedEvent, RoleSource } from '../../responses/shared-schemas';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { ReplayAccessSource } from '../../snapshot/replay-access-source';
import { resolveScope } from '../../snapshot/resources';
import { buildCheckResponse } from '../check/check.question';
import { buildPlainSummary } from './plain-summary';
import { type WhyDetails, buildWhySummary } from './why-summary';
import { WHY_RESPONSE, type WhyResponse } from './why.response';
import type { CheckResponse } from '../check/check.response';
import { findUsageCoverage } from '../../usage/coverage';
import { LastUses } from '../../usage/last-uses';

const MAX_RETRACTED = 20;
const DECIDING_ATTRIBUTES: readonly Attribute[] = [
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
  summary: 'Why was this user allowed or denied this action in this space?',
  required: ['user', 'action'],
  optional: ['space', 'resource', 'plain', ...INSTANT_PARAMETERS],
  response: WHY_RESPONSE,
  answer: withSnapshot(answerWhy),
});

async function answerWhy(
  snapshot: ReadSnapshot,
  { params, at }: ParsedQuery<'user' | 'action'>,
  { log }: Pick<Store, 'log'>,
): Promise<WhyResponse> {
  const userKey = await snapshot.key('user', params.user);
  const scope = await resolveScope(snapshot, params, instantPeriod(at));
  const key = { user: userKey, space: scope.space };
  const pair = await new ReplayAccessSource(snapshot, scope.resource).pair(key);
  const explanation = explain(pair, params.action, at);
  const verdict = await buildCheckResponse(snapshot, key, scope, {
    action: params.action,
    at,
    verdict: explanation.verdict,
    isOnRecord: false,
  });

  const foundLater = await findPossibleDrift(snapshot, pair, at);
  const cite = await loadCitedEvents(snapshot, log, [
    ...citedMomentsOf(explanation).map(({ position }) => position),
    ...foundLater,
  ]);
  const events = (...facts: (Fact | undefined)[]): CitedEvent[] =>
    distinct(facts.flatMap((fact) => fact?.position ?? [])).map(cite);
  const names = await snapshot.names(
    [...explanation.grantPaths, ...explanation.permissionPaths].flatMap(({ path }) =>
      path.map(({ group }) => group.key),
    ),
  );
  const toRoleSource = ({ role, holder, facts, path }: TracedGrantPath): RoleSource => ({
    role,
    group: holder.key === key.user ? null : names.id(holder.key),
    groupName: holder.key === key.user ? null : names.label(holder.key, at),
    chain: path.map(({ group, fact }) => ({
      group: names.id(group.key),
      groupName: names.label(group.key, at),
      event: fact?.position ?? null,
    })),
    since: formatTime(facts.reduce((latest, { time }) => Math.max(latest, time), MIN_TIME)),
    events: events(...facts),
  });

  const { policy, licence, user, space } = explanation;
  const spaceType = policy.spaceType(space.type?.value ?? null);
  const details: WhyDetails = {
    routes: explanation.grantPaths.map((route) => ({
      kind: route.kind,
      ...toRoleSource(route),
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
      rules: explanation.rules.map(({ table, allow, unknown, implied }) => ({
        table,
        allow: allow.map((term) => term.join('+')),
        unknown: [...unknown],
        implied: [...implied],
      })),
      implied: [...explanation.implied],
      events: events(explanation.adoption),
    },
    requires: {
      any: policy.action(params.action)?.requiresAny ?? [],
      expected: policy.action(params.action)?.expectsAny ?? [],
      metBy: explanation.permissionPaths.map(toRoleSource),
      metDirectlyBy: events(explanation.ownPermission),
    },
    userState: { status: user.status, events: events(user.fact) },
    spaceState: {
      status: space.status,
      type: space.type?.value ?? null,
      events: events(space.deletion, space.type),
    },
    lacking: [...explanation.denyReasons],
    foundLater: foundLater.map(cite),
    decisionBefore: explanation.accessEnd ? decisionOf(explanation.accessEnd.verdict) : null,
    endedBy: explanation.accessEnd ? cite(explanation.accessEnd.position) : null,
    expiredAt: explanation.accessEnd?.isExpiry ? formatTime(explanation.accessEnd.time) : null,
    retracted: findRetractedEvents(pair, at),
    ...(await usageFields(snapshot, verdict, at)),
  };
  const fields = { ...verdict, ...details };
  const summary = parseSwitch(params, 'plain')
    ? buildPlainSummary(fields, policy)
    : buildWhySummary(fields);
  return { ...verdict, summary, ...details };
}

async function usageFields(
  snapshot: ReadSnapshot,
  { user, space, action, resource, resourceOnRecord }: CheckResponse,
  at: ValidTime,
): Promise<Pick<WhyResponse, 'lastUsed' | 'usageCoverage'>> {
  const usageCoverage = await findUsageCoverage(snapshot);
  if (!usageCoverage) return { lastUsed: null, usageCoverage };
  const uses = await LastUses.load(snapshot, [user], at + 1);
  const time = uses.find(user, resourceOnRecord ? { space, action, resource } : { space, action });
  return { lastUsed: time === undefined ? null : formatTime(time), usageCoverage };
}

function findRetractedEvents(pair: Pair, at: ValidTime): WhyResponse['retracted'] {
  const facts = findRetractedFacts(pair).filter(
    ({ time, attribute }) => time <= at && DECIDING_ATTRIBUTES.includes(attribute),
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
async function findPossibleDrift(
  snapshot: ReadSnapshot,
  pair: Pair,
  at: ValidTime,
): Promise<Position[]> {
  if (snapshot.beginning.baseline === FOREVER) return [];
  const later = distinct(
    pair.factsWithin({ from: at + 1, to: FOREVER }).map(({ position }) => position),
  );
  const headers = await snapshot.views.events.at(later);
  return headers
    .filter(({ notBefore }) => notBefore !== null && notBefore <= at)
    .map(({ position }) => position);
}

function citedMomentsOf(explanation: Explanation): Moment[] {
  const {
    grantPaths: routes,
    permissionPaths: permissionRoutes,
    licence,
    adoption,
    user,
    space,
    accessEnd: ending,
  } = explanation;
  return [
    ...[...routes, ...permissionRoutes, licence].flatMap(({ facts }) => facts),
    ...[adoption, user.fact, space.type, space.deletion, explanation.ownPermission, ending].flatMap(
      (each) => each ?? [],
    ),
  ];
}
