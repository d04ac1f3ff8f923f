import { isJsonObject, type JsonObject, normalizeSpelling } from '@whocould/domain';
import type { ErasedPeople } from './erased-people';
import { mapItems, mapStrings } from './json-strings';
import { emailPlaceholder } from './words';

type FieldRole = 'user' | 'subject' | 'actor' | 'event' | 'kept';

const FIELDS: Record<FieldRole, string> = {
  user: 'user owner reviewer',
  subject: 'subject oldSubject newSubject',
  actor: 'userid',
  // Together they name an event.
  event: 'source id',
  // They name something else, which must not change even if it is spelt like a person.
  kept: `space spaces group subgroup groups resource app role roles tenantRoles permissions impliedPermissions
    licence defaultLicence type spaceType status action edition policy from until asOf
    list version tables revealedBy pseudonym salt digests entries origin
    kind missing change lastRoles decision lastDecision since at due format direction`,
};

/** What each field of the ledger's events holds. Any other is free text, and is searched for people. */
export const FIELD_ROLES: ReadonlyMap<string, FieldRole> = new Map(
  Object.entries(FIELDS).flatMap(([role, names]) =>
    names.split(/\s+/).map((name) => [name, role as FieldRole] as const),
  ),
);

/** The value need not be valid, since the quarantine holds events that are not. */
export function redactData<Data>(data: Data, people: ErasedPeople): Data {
  if (typeof data === 'string') return people.text(data) as Data;
  return mapItems(data, (value, field) =>
    isJsonObject(data) ? redactField(data, field, value, people) : redactData(value, people),
  );
}

function redactField(
  data: JsonObject,
  field: string,
  value: unknown,
  people: ErasedPeople,
): unknown {
  const role = FIELD_ROLES.get(normalizeSpelling(field));
  if (role === 'kept') return value;
  if (role === 'user' || role === 'subject' || role === 'actor')
    return isJsonObject(value)
      ? redactData(value, people)
      : mapStrings(value, (id) => people[role](id));

  const { source, id, user } = data;
  if (role === 'event' && typeof source === 'string' && typeof id === 'string')
    return people.identity({ source, id })[field as 'source' | 'id'];

  const isLabel = (field === 'name' || field === 'email') && typeof value === 'string';
  if (!isLabel || typeof user !== 'string' || value === '') return redactData(value, people);
  // A label goes by whose it is. So a namesake keeps theirs, and one that the ledger never saw is replaced too.
  const pseudonym = people.pseudonymOf(user);
  if (pseudonym === undefined) return value;
  return field === 'name' ? pseudonym : emailPlaceholder(pseudonym);
}
