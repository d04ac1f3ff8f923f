import {
  ADMIN_TABLE,
  decideByTable,
  decisionOf,
  formatCount,
  formatList,
  NO_LICENCE,
  type Policy,
} from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import { HEADLINE_ACTIONS } from '@whocould/policy';
import { rolesIn } from '../population/compare-items';

const MAX_NAMED = 4;

export interface Permissions {
  readonly summary: string;
  /** The labels of the actions that the roles permit, or may permit. */
  readonly actions: string[];
}

/** Equal for two items whose roles permit the same. */
export function permissionsKey(item: ReviewItem): string {
  const { space, resource, spaceType, licence, disabled } = item;
  const place = space === undefined ? 'admin' : resource === undefined ? 'space' : 'share';
  return JSON.stringify([place, spaceType, licence, disabled, ...rolesIn(item)]);
}

/** What an item's roles permit under its licence or, where that is not known, under any. */
export function describePermissions(policy: Policy, item: ReviewItem): Permissions {
  const isAdmin = item.space === undefined;
  const type = policy.spaceType(item.spaceType ?? null);
  if (!isAdmin && !type)
    return { summary: "The space's type is not known, so it may permit anything.", actions: [] };
  const types = type ? [type] : [...policy.spaceTypes.values()];
  const table = policy.tableFor(item.licence ?? null);
  const tables = isAdmin ? [ADMIN_TABLE] : table === undefined ? policy.memberTables : [table];
  const roles = rolesIn(item);
  const decisionsOn = (action: string): string[] =>
    types.flatMap((each) =>
      tables.map((name) => decisionOf(decideByTable(each, name, action, roles))),
    );
  const permitted = policy.actions
    .filter(({ name }) => item.resource === undefined || policy.isShareable(name))
    .map(({ name, label = name }) => ({ name, label, decisions: decisionsOn(name) }))
    .filter(({ decisions }) => decisions.some((decision) => decision !== 'deny'));
  const allowed = permitted.filter(({ decisions }) => decisions.includes('allow'));

  const headlines = HEADLINE_ACTIONS.flatMap((action) =>
    allowed.filter(({ name }) => name === action),
  );
  const named = (headlines.length > 0 ? headlines : allowed).slice(0, MAX_NAMED);
  const phrases = named.map(({ label }) =>
    label.replace(/^\p{Lu}(?!\p{Lu})/u, (first) => first.toLowerCase()),
  );
  const more = allowed.length - named.length;
  if (more > 0) phrases.push(`do ${formatCount(more, 'other thing')}`);
  const open = permitted.length - allowed.length;
  const obstacle = item.disabled
    ? 'the account is disabled'
    : item.licence === NO_LICENCE && 'they have no licence';
  const sentences = [
    obstacle && `Nothing while ${obstacle}.`,
    phrases.length > 0 &&
      `${obstacle ? 'Otherwise they' : 'They'} can ${formatList(phrases, 'and')}.`,
    open > 0 && `The policy leaves ${formatCount(open, 'action')} open.`,
    permitted.length === 0 && 'The policy permits nothing for this.',
  ];
  return {
    summary: sentences.filter(Boolean).join(' '),
    actions: permitted.map(({ label }) => label),
  };
}
