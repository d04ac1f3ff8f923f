import { ADMIN_TABLE, DAY_MS, listed, NO_LICENCE } from '@whocould/domain';
import type { CitedEvent } from '../../responses/shared-schemas';
import { caveatsOf, phraseOf, placeOf, readable, readableTime } from '../../responses/wording';
import type { CheckResponse } from '../check/check.response';
import type { WhyResponse } from './why.response';

export type Grounds = Omit<WhyResponse, keyof CheckResponse | 'summary'>;
type Why = Omit<WhyResponse, 'summary'>;
type Route = Why['routes'][number];

/** The answer in a few plain sentences, drawn only from its other fields. */
export function summarize(why: Why): string[] {
  const obstacle = absence(why);
  const reasons = obstacle
    ? [obstacle]
    : [
        ...routeSentences(why),
        ...licenceSentences(why),
        ...ruleSentences(why),
        ...requirementSentences(why),
      ];
  const note = why.note !== null && why.decision !== 'deny' ? [`Note: ${why.note}`] : [];
  return [
    headline(why),
    ...reasons,
    ...endingSentences(why),
    ...retractionSentences(why),
    ...why.foundLater.map(driftSentence),
    ...caveatsOf(why),
    ...note,
  ];
}

const personOf = (why: Why): string => why.userName ?? why.user;

function driftSentence(event: CitedEvent): string {
  return `This may already have been otherwise: a ${event.type} happened${cited(event)}.`;
}

function headline(why: Why): string {
  const deed = `${phraseOf(why)} in ${placeOf(why)} on ${readable(why.at)}`;
  if (why.decision === 'unknown')
    return `The record cannot tell whether ${personOf(why)} could ${deed}.`;
  return `${personOf(why)} ${why.decision === 'allow' ? 'could' : 'could not'} ${deed}.`;
}

/** What rules out everything, whatever the roles. */
function absence(why: Why): string | undefined {
  const { userState, spaceState } = why;
  if (userState.status === 'not-on-record') return `${personOf(why)} was not yet on record.`;
  if (userState.status !== 'active')
    return `The account had been ${userState.status}${cited(userState.events[0])}.`;
  if (spaceState.status === 'not-on-record') return 'The space was not yet on record.';
  if (spaceState.status === 'deleted')
    return `The space had been deleted${cited(spaceState.events[0])}.`;
  return why.routes.length === 0
    ? 'They had no role in the space, directly or through a group.'
    : undefined;
}

function routeSentences({ routes }: Why): string[] {
  return routes.map((route) => {
    const [grant] = route.events;
    if (route.kind === 'owner')
      return `They owned the space, which was made theirs${citedGrant(grant)}.`;
    const role = `the ${route.kind === 'admin' ? 'tenant role' : 'role'} ${roleName(route)}${route.kind === 'share' ? ' on this resource by a share' : ''}`;
    const held =
      route.group === null
        ? `They held ${role}, granted${citedGrant(grant)}.`
        : `They held ${role} through the group ${route.groupName ?? route.group}, which was granted it${citedGrant(grant)}.`;
    const included =
      route.includes.length > 0 ? [`That role includes ${listed(route.includes, 'and')}.`] : [];
    return [held, ...chainSentences(route), ...included].join(' ');
  });
}

function chainSentences({ chain, events }: Route): string[] {
  const names = chain.map(({ group, groupName }) => groupName ?? group);
  return chain.flatMap((link, index) => {
    const event = events.find(({ position }) => position === link.event);
    if (!event) return [];
    const member = index === 0 ? 'They were' : `The group ${names[index - 1] ?? ''} was`;
    const group = chain.length === 1 ? 'the group' : `the group ${names[index] ?? ''}`;
    return `${member} added to ${group}${citedGrant(event)}.`;
  });
}

function citedGrant(event: CitedEvent | undefined): string {
  const { until } = (event?.data ?? {}) as { until?: unknown };
  return (
    cited(event) + (typeof until === 'string' ? `, until ${readableTime(Date.parse(until))}` : '')
  );
}

function retractionSentences({ retracted }: Why): string[] {
  if (retracted.length === 0) return [];
  const events = listed(
    retracted.map(({ event }) => String(event)),
    'and',
  );
  return [
    retracted.length === 1
      ? `Event ${events} was retracted, and does not count.`
      : `Events ${events} were retracted, and do not count.`,
  ];
}

function roleName({ role, roleLabel }: Route): string {
  return roleLabel === null ? role : `${role} ("${roleLabel}")`;
}

function licenceSentences({ licence, routes }: Why): string[] {
  const { name, source, table, events } = licence;
  if (source === 'not-needed' || routes.every(({ kind }) => kind === 'admin')) return [];
  if (name === null) return ['No licence is on record for them.'];
  if (source === 'revoked') return [`They had no licence: it was ended${cited(events[0])}.`];
  const origin = source === 'default' ? "the tenant's default, set" : 'assigned';
  const foreign =
    table === null && name !== NO_LICENCE ? ' The policy does not know that licence.' : '';
  return [`Their licence was ${name}, ${origin}${cited(events[0])}.${foreign}`];
}

function ruleSentences(why: Why): string[] {
  const { policy, spaceState, missing = [] } = why;
  if (spaceState.type === null)
    return ["The space's type is not on record, and the rules depend on it."];
  if (missing.includes('space-type'))
    return [`The policy ${policy.name} does not know ${spaceState.type} spaces.`];
  if (why.lacking.includes('action-in-space-type')) {
    return [
      `The policy ${policy.name} has no rule that permits this in ${spaceState.type} spaces.`,
    ];
  }
  const sentences = tablesConsulted(why).map((table) => ruleSentence(why, table));
  if (missing.includes('policy'))
    sentences.push('The policy does not say what one of their roles permits here.');
  if (policy.implied.length > 0) {
    sentences.push(
      `The rule for ${listed(policy.implied, 'and')} is inferred, not printed in the policy's source.`,
    );
  }
  if (why.lacking.includes('licence') && !why.lacking.includes('role')) {
    sentences.push('The licence is what stood in the way.');
  }
  return sentences;
}

function tablesConsulted({ routes, licence, policy }: Why): string[] {
  const withRules = policy.rules.map(({ table }) => table).filter((table) => table !== ADMIN_TABLE);
  const forMembers = licence.table === null ? withRules : [licence.table];
  return [
    ...(routes.some(({ kind }) => kind !== 'admin') ? forMembers : []),
    ...(routes.some(({ kind }) => kind === 'admin') ? [ADMIN_TABLE] : []),
  ];
}

function ruleSentence({ policy, spaceState, licence, routes }: Why, table: string): string {
  const { allow = [], unknown = [] } = policy.rules.find((rule) => rule.table === table) ?? {};
  const licensed = licence.source === 'not-needed' ? '' : ` with ${article(table)} licence`;
  const where = `In ${spaceState.type ?? ''} spaces${table === ADMIN_TABLE ? ' without membership' : licensed}`;
  const permitted = listed(
    allow.map((term) => term.replaceAll('+', ' with ')),
    'or',
  );
  const open = unknown.filter((name) => routes.some(({ role }) => role === name));
  const clauses = [
    permitted && `permits this to ${permitted}`,
    open.length > 0 && `leaves it open for ${listed(open, 'and')}`,
  ].filter(Boolean);
  return `${where}, ${policy.name} ${clauses.join(', and ') || 'permits this to no role'}.`;
}

function requirementSentences({ requires, missing = [], lacking }: Why): string[] {
  if (requires.any.length === 0) return [];
  const needs = `A member also needs ${listed(requires.any, 'or')}`;
  const [met] = requires.metBy;
  if (met) return [`${needs}, which they had from the tenant role ${met.role}.`];
  if (requires.metDirectlyBy.length > 0)
    return [`${needs}, which they had been given${cited(requires.metDirectlyBy[0])}.`];
  if (lacking.includes('tenant-permission')) return [`${needs}, which they did not have.`];
  return missing.includes('tenant-permissions')
    ? [`${needs}, and no tenant role's permissions are on record.`]
    : [];
}

function endingSentences(why: Why): string[] {
  const { endedBy, userState, spaceState, decision } = why;
  if (decision !== 'deny') return [];
  if (!endedBy) return ['The record shows no earlier time at which they could.'];
  if (why.expiredAt !== null) {
    const could = why.decisionBefore === 'allow' ? 'Their access' : 'What access they may have had';
    return [
      `${could} ran out on ${readable(why.expiredAt)}, the end that was set by ${endedBy.type}${cited(endedBy)}.`,
    ];
  }
  const late = Date.parse(endedBy.recordedAt) - Date.parse(endedBy.time) > DAY_MS;
  const learned = late ? [`The ledger recorded that on ${readable(endedBy.recordedAt)}.`] : [];
  const alreadyTold = [
    ...userState.events,
    ...spaceState.events.slice(0, Number(spaceState.status === 'deleted')),
  ];
  if (alreadyTold.some(({ position }) => position === endedBy.position)) return learned;
  const event = endedBy.type + cited(endedBy);
  if (why.decisionBefore === 'allow') return [`Their access was ended by ${event}.`, ...learned];
  return [`Until ${event}, the record cannot tell whether they could.`, ...learned];
}

function cited(event: CitedEvent | undefined): string {
  if (!event) return '';
  const { foundBy, notBefore, time, position } = event;
  if (foundBy !== undefined) {
    const window = notBefore === undefined ? 'no later than' : `between ${readable(notBefore)} and`;
    return ` ${window} ${readable(time)}, as found by ${foundBy} (event ${position})`;
  }
  const actor = event.actorName ?? event.actor;
  return ` on ${readable(event.time)}${actor === null ? '' : ` by ${actor}`} (event ${event.position})`;
}

function article(word: string): string {
  return `${/^[aeiou]/i.test(word) ? 'an' : 'a'} ${word}`;
}
