// Reads the diffs that Qlik's `updated` events carry.
import { type JsonObject, tryParseJson } from '@whocould/domain';
import { UntranslatableEventError } from '@whocould/events';
import type { QlikEvent } from './envelope';

const LISTS = ['assignedGroups', 'assignedRoles', 'assignedScopes'];

/** The record after the update. The event's own fields win, and its diff fills in the missing ones. */
export function applyUpdates({ data, updates }: QlikEvent): JsonObject {
  const state = { ...data };
  for (const update of updates) {
    const [name = '', ...deeper] = pathOf(update);
    const field = fieldOf(update);
    if (isEmptying(update) && (data[field] ?? null) === null) state[field] = [];
    else if (
      data[field] === undefined &&
      ['status', 'subject', 'name', 'email', ...LISTS].includes(field)
    ) {
      if (deeper.length > 0 || update.newValue === undefined)
        throw new UntranslatableEventError(`the diff does not give the whole of ${name}`);
      const value = LISTS.includes(field) ? parseLegacyList(update.newValue) : update.newValue;
      if (name !== 'groups' || !isListOfNames(value)) state[field] = value;
    }
  }
  return state;
}

/** Qlik sends null for a list that has lost its last item. */
export function isEmptying(update: JsonObject): boolean {
  return (
    LISTS.includes(fieldOf(update)) &&
    pathOf(update).length === 1 &&
    parseLegacyList(update.newValue) === null
  );
}

/**
 * `groups` holds the identity provider's names for its own groups. Names are not ids and omit custom groups, so
 * without `assignedGroups` the user's groups are not known.
 */
export function leavesGroupsInDoubt({ data, updates }: QlikEvent): boolean {
  if (data.assignedGroups) return false;
  const diffs = updates.filter((update) => fieldOf(update) === 'assignedGroups');
  const isOfNames = (update: JsonObject): boolean =>
    pathOf(update)[0] === 'groups' &&
    (isEmptying(update) || isListOfNames(parseLegacyList(update.newValue)));
  return diffs.length > 0 ? diffs.every(isOfNames) : Array.isArray(data.groups);
}

export function pathOf({ path, property = path }: JsonObject): string[] {
  return typeof property === 'string' ? property.split('/').filter(Boolean) : [];
}

function fieldOf(update: JsonObject): string {
  const [name = ''] = pathOf(update);
  return name === 'groups' ? 'assignedGroups' : name;
}

function isListOfNames(value: unknown): boolean {
  return Array.isArray(value) && value.some((item) => typeof item === 'string');
}

/** Legacy diffs hold their values as JSON in a string. */
function parseLegacyList(value: unknown): unknown {
  const parsed = typeof value === 'string' ? tryParseJson(value) : undefined;
  return parsed === undefined ? value : parsed;
}
