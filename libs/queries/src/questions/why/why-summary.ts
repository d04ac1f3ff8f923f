import { ADMIN_TABLE, DAY_MS, formatList, NO_LICENCE } from '@whocould/domain';
import type { CitedEvent } from '../../responses/shared-schemas';
import {
  caveatMessages,
  formatActionPhrase,
  formatSpaceOrResource,
  formatReadableIso,
  formatReadableTime,
  describeUsageCoverage,
} from '../../responses/formatting';
import type { CheckResponse } from '../check/check.response';
import type { WhyResponse } from './why.response';

export type WhyDetails = Omit<WhyResponse, keyof CheckResponse | 'summary'>;
type WhyFields = Omit<WhyResponse, 'summary'>;
type GrantPathItem = WhyFields['routes'][number];

/** The answer in a few plain sentences, drawn only from its other fields. */
export function buildWhySummary(why: WhyFields): string[] {
  const blocker = blockerSentence(why);
  const reasons = blocker
    ? [blocker]
    : [
        ...grantPathSentences(why),
        ...licenceSentences(why),
        ...ruleSentences(why),
        ...requirementSentences(why),
        ...expectationSentences(why),
      ];
  const note = why.note !== null && why.decision !== 'deny' ? [`Note: ${why.note}`] : [];
  return [
    headline(why),
    ...reasons,
    ...endingSentences(why),
    ...retractionSentences(why),
    ...usageSentences(why),
    ...why.foundLater.map(driftSentence),
    ...caveatMessages(why),
    ...note,
  ];
}

const userNameOf = (why: WhyFields): string => why.userName ?? why.user;

function driftSentence(event: CitedEvent): string {
  return `This may already have been otherwise: a ${event.type} happened${formatCitation(event)}.`;
}

function headline(why: WhyFields): string {
  const actionText = `${formatActionPhrase(why)} in ${formatSpaceOrResource(why)} on ${formatReadableIso(why.at)}`;
  if (why.decision === 'unknown')
    return `The record cannot tell whether ${userNameOf(why)} could ${actionText}.`;
  return `${userNameOf(why)} ${why.decision === 'allow' ? 'could' : 'could not'} ${actionText}.`;
}

/** A reason that denies every action: the user or the space is not active, or the user has no role. */
function blockerSentence(why: WhyFields): string | undefined {
  const { userState, spaceState } = why;
  if (userState.status === 'not-on-record') return `${userNameOf(why)} was not yet on record.`;
  if (userState.status !== 'active')
    return `The account had been ${userState.status}${formatCitation(userState.events[0])}.`;
  if (spaceState.status === 'not-on-record') return 'The space was not yet on record.';
  if (spaceState.status === 'deleted')
    return `The space had been deleted${formatCitation(spaceState.events[0])}.`;
  if (why.lacking.includes('resource-in-space')) return 'The app was not in the space then.';
  return why.routes.length === 0
    ? 'They had no role in the space, directly or through a group.'
    : undefined;
}

function grantPathSentences({ routes }: WhyFields): string[] {
  return routes.map((route) => {
    const [grant] = route.events;
    if (route.kind === 'owner')
      return `They owned the space, which was made theirs${formatGrantCitation(grant)}.`;
    const role = `the ${route.kind === 'admin' ? 'tenant role' : 'role'} ${formatRole(route)}${route.kind === 'share' ? ' on this resource by a share' : ''}`;
    const held =
      route.group === null
        ? `They held ${role}, granted${formatGrantCitation(grant)}.`
        : `They held ${role} through the group ${route.groupName ?? route.group}, which was granted it${formatGrantCitation(grant)}.`;
    const included =
      route.includes.length > 0 ? [`That role includes ${formatList(route.includes, 'and')}.`] : [];
    return [held, ...chainSentences(route), ...included].join(' ');
  });
}

function chainSentences({ chain, events }: GrantPathItem): string[] {
  const names = chain.map(({ group, groupName }) => groupName ?? group);
  return chain.flatMap((link, index) => {
    const event = events.find(({ position }) => position === link.event);
    if (!event) return [];
    const member = index === 0 ? 'They were' : `The group ${names[index - 1] ?? ''} was`;
    const group = chain.length === 1 ? 'the group' : `the group ${names[index] ?? ''}`;
    return `${member} added to ${group}${formatGrantCitation(event)}.`;
  });
}

function formatGrantCitation(event: CitedEvent | undefined): string {
  const { until } = (event?.data ?? {}) as { until?: unknown };
  return (
    formatCitation(event) +
    (typeof until === 'string' ? `, until ${formatReadableTime(Date.parse(until))}` : '')
  );
}

function retractionSentences({ retracted }: WhyFields): string[] {
  if (retracted.length === 0) return [];
  const events = formatList(
    retracted.map(({ event }) => String(event)),
    'and',
  );
  return [
    retracted.length === 1
      ? `Event ${events} was retracted, and does not count.`
      : `Events ${events} were retracted, and do not count.`,
  ];
}

function formatRole({ role, roleLabel }: GrantPathItem): string {
  return roleLabel === null ? role : `${role} ("${roleLabel}")`;
}

function licenceSentences({ licence, routes }: WhyFields): string[] {
  const { name, source, table, events } = licence;
  if (source === 'not-needed' || routes.every(({ kind }) => kind === 'admin')) return [];
  if (name === null) return ['No licence is on record for them.'];
  if (source === 'revoked')
    return [`They had no licence: it was ended${formatCitation(events[0])}.`];
  const origin = source === 'default' ? "the tenant's default, set" : 'assigned';
  const foreign =
    table === null && name !== NO_LICENCE ? ' The policy does not know that licence.' : '';
  return [`Their licence was ${name}, ${origin}${formatCitation(events[0])}.${foreign}`];
}

function ruleSentences(why: WhyFields): string[] {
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
      `The rule for ${formatList(policy.implied, 'and')} is inferred, not printed in the policy's source.`,
    );
  }
  if (why.lacking.includes('licence') && !why.lacking.includes('role')) {
    sentences.push('The licence is what stood in the way.');
  }
  return sentences;
}

function tablesConsulted({ routes, licence, policy }: WhyFields): string[] {
  const withRules = policy.rules.map(({ table }) => table).filter((table) => table !== ADMIN_TABLE);
  const forMembers = licence.table === null ? withRules : [licence.table];
  return [
    ...(routes.some(({ kind }) => kind !== 'admin') ? forMembers : []),
    ...(routes.some(({ kind }) => kind === 'admin') ? [ADMIN_TABLE] : []),
  ];
}

function ruleSentence({ policy, spaceState, licence, routes }: WhyFields, table: string): string {
  const { allow = [], unknown = [] } = policy.rules.find((rule) => rule.table === table) ?? {};
  const licensed = licence.source === 'not-needed' ? '' : ` with ${withArticle(table)} licence`;
  const where = `In ${spaceState.type ?? ''} spaces${table === ADMIN_TABLE ? ' without membership' : licensed}`;
  const permitted = formatList(
    allow.map((term) => term.replaceAll('+', ' with ')),
    'or',
  );
  const open = unknown.filter((name) => routes.some(({ role }) => role === name));
  const clauses = [
    permitted && `permits this to ${permitted}`,
    open.length > 0 && `leaves it open for ${formatList(open, 'and')}`,
  ].filter(Boolean);
  return `${where}, ${policy.name} ${clauses.join(', and ') || 'permits this to no role'}.`;
}

function requirementSentences({ requires, missing = [], lacking }: WhyFields): string[] {
  if (requires.any.length === 0) return [];
  const needs = `A member also needs ${formatList(requires.any, 'or')}`;
  const [met] = requires.metBy;
  if (met) return [`${needs}, which they had from the tenant role ${met.role}.`];
  if (requires.metDirectlyBy.length > 0)
    return [`${needs}, which they had been given${formatCitation(requires.metDirectlyBy[0])}.`];
  if (lacking.includes('tenant-permission')) return [`${needs}, which they did not have.`];
  if (!missing.includes('tenant-permissions')) return [];
  return [
    `${needs}, and no tenant role's permissions are on record, or the policy is unsure of that need here.`,
  ];
}

function expectationSentences({ requires, missing = [] }: WhyFields): string[] {
  if (requires.expected.length === 0 || !missing.includes('tenant-permissions')) return [];
  return [
    `A member probably needs the permission ${formatList(requires.expected, 'or')} too, so without it the answer is unknown.`,
  ];
}

function usageSentences({ lastUsed, usageCoverage }: WhyFields): string[] {
  if (!usageCoverage) return [];
  const last = lastUsed
    ? `They last did this on ${formatReadableIso(lastUsed)}.`
    : 'No such use by them is on record.';
  return [`${last} ${describeUsageCoverage(usageCoverage)}`];
}

function endingSentences(why: WhyFields): string[] {
  const { endedBy, userState, spaceState, decision } = why;
  if (decision !== 'deny') return [];
  if (!endedBy) return ['The record shows no earlier time at which they could.'];
  if (why.expiredAt !== null) {
    const could = why.decisionBefore === 'allow' ? 'Their access' : 'What access they may have had';
    return [
      `${could} ran out on ${formatReadableIso(why.expiredAt)}, the end that was set by ${endedBy.type}${formatCitation(endedBy)}.`,
    ];
  }
  const late = Date.parse(endedBy.recordedAt) - Date.parse(endedBy.time) > DAY_MS;
  const learned = late
    ? [`The ledger recorded that on ${formatReadableIso(endedBy.recordedAt)}.`]
    : [];
  const alreadyCited = [
    ...userState.events,
    ...spaceState.events.slice(0, Number(spaceState.status === 'deleted')),
  ];
  if (alreadyCited.some(({ position }) => position === endedBy.position)) return learned;
  const event = endedBy.type + formatCitation(endedBy);
  if (why.decisionBefore === 'allow') return [`Their access was ended by ${event}.`, ...learned];
  return [`Until ${event}, the record cannot tell whether they could.`, ...learned];
}

function formatCitation(event: CitedEvent | undefined): string {
  if (!event) return '';
  const { foundBy, notBefore, time, position } = event;
  if (foundBy !== undefined) {
    const window =
      notBefore === undefined ? 'no later than' : `between ${formatReadableIso(notBefore)} and`;
    return ` ${window} ${formatReadableIso(time)}, as found by ${foundBy} (event ${position})`;
  }
  const actor = event.actorName ?? event.actor;
  return ` on ${formatReadableIso(event.time)}${actor === null ? '' : ` by ${actor}`} (event ${event.position})`;
}

function withArticle(word: string): string {
  return `${/^[aeiou]/i.test(word) ? 'an' : 'a'} ${word}`;
}
