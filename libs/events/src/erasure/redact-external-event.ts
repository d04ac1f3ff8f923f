import { isDeepStrictEqual } from 'node:util';
import type { JsonObject } from '@whocould/domain';
import { type EventTranslator, UntranslatableEventError } from '../event-translator';
import type { EventChange } from '../ledger-event';
import { contentOfField } from '../event-fields';
import type { ErasedPeople } from './erased-people';
import { type JsonPath, listStrings, mapKeys, valueAt, withValueAt } from './json-strings';
import { redactData } from './redact-data';

const PROBE = 'whocould-probe';

/** All that the ledger reads from an external event. */
interface Reading {
  readonly header: { id?: string; type: string; time?: string; tenant?: string; actor?: string };
  /** Null if the event cannot be translated. */
  readonly changes: readonly EventChange[] | null;
}

/**
 * Redacts another system's event without knowing its fields. Each suspect string is swapped for a probe, to
 * see where the translator puts it. One that is read gets what the ledger's own event would get in that
 * field, and one that is not read is free text.
 */
export function redactExternalEvent(
  event: JsonObject,
  translator: EventTranslator,
  people: ErasedPeople,
): JsonObject {
  const reading = read(event, translator);
  const wanted = redactReading(reading, people);
  const replaced = new Set(
    listStrings(reading).flatMap(({ text, path }) => (text === valueAt(wanted, path) ? [] : text)),
  );
  const details = unreadDetails(event, translator, people);

  let result = event;
  for (const { text, path } of listStrings(event)) {
    const asText = redactUnread(text, path, details, people);
    if (asText === text && !replaced.has(text)) continue;
    const readAt = findProbe(read(withValueAt(event, path, PROBE), translator));
    // The probe also shows where a translator passes on an unknown word, so the field must have held this text.
    const isRead = readAt !== undefined && valueAt(reading, readAt) === text;
    if (isRead) result = withValueAt(result, path, valueAt(wanted, readAt) as string);
    else if (isDeepStrictEqual(read(withValueAt(event, path, asText), translator), reading))
      result = withValueAt(result, path, asText);
  }
  result = mapKeys(result, (key) => people.text(key));
  if (result === event) return event;
  // An id may be derived from the content. It is then written into the event, so that it stays the same.
  const id = people.eventId(translator.identityOf(event).id);
  return translator.identityOf(result).id === id
    ? result
    : { ...result, [translator.idFieldOf(event)]: id };
}

function read(event: JsonObject, translator: EventTranslator): Reading {
  const { id, type, time, tenant, actor } = translator.headerOf(event);
  const header = { id, type, time, tenant, actor };
  try {
    return { header, changes: translator.translate(event) };
  } catch (error) {
    if (error instanceof UntranslatableEventError) return { header, changes: null };
    throw error;
  }
}

function redactReading({ header, changes }: Reading, people: ErasedPeople): Reading {
  const { id, actor } = header;
  return {
    header: { ...header, id: id && people.eventId(id), actor: actor && people.actor(actor) },
    changes: redactData(changes, people),
  };
}

function findProbe(reading: Reading): JsonPath | undefined {
  return listStrings(reading).find(({ text }) => text === PROBE)?.path;
}

/** If the event describes an erased person, its details of them go whether or not the ledger has seen them. */
function unreadDetails(
  event: JsonObject,
  translator: EventTranslator,
  people: ErasedPeople,
): Map<string, string> {
  const { user, subjects, labels } = translator.personOf(event);
  const pseudonym =
    user === undefined
      ? subjects.map((subject) => people.pseudonymOfSubject(subject)).find(Boolean)
      : people.pseudonymOf(user);
  return new Map(pseudonym === undefined ? [] : labels.map((label) => [label, pseudonym]));
}

/** An id or a subject gets its own placeholder, so that a quarantined event still fits once it is understood. */
function redactUnread(
  text: string,
  path: JsonPath,
  details: Map<string, string>,
  people: ErasedPeople,
): string {
  const asText = details.get(text) ?? people.text(text);
  if (asText === text) return text;
  const subject = people.subject(text);
  const isSubject = people.user(text) === text || contentOfField(path.at(-1) ?? '') === 'subject';
  return isSubject && subject !== text ? subject : asText;
}
