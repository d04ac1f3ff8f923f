import { isJsonObject, type JsonObject } from '@whocould/domain';
import { contentOfField } from '../event-fields';
import type { ErasedPeople } from './erased-people';
import { mapItems, mapStrings } from './json-strings';
import { emailPlaceholder } from './words';

/** Fields that no event's class declares: of the envelope, and of the records that are kept beside the log. */
const OTHER_FIELDS = new Map<string, 'actor' | 'kept'>([
  ['userid', 'actor'],
  ['origin', 'kept'],
  ['format', 'kept'],
  ['direction', 'kept'],
]);

/** The value need not be valid, since the quarantine holds events that are not. An unknown field is searched as text. */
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
  const role = contentOfField(field) ?? OTHER_FIELDS.get(field);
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
