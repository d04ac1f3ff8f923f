import { isUtf8 } from 'node:buffer';
import {
  type EventIdentity,
  isJsonObject,
  type JsonObject,
  type Position,
  type Redactor,
  RETRACTION_SOURCE,
  tryParseJson,
} from '@whocould/domain';
import { encodedDataOf } from '../event-encoding';
import type { EventTranslator } from '../event-translator';
import { retractionIdentity } from '../retraction-identity';
import type { ErasedPeople } from './erased-people';
import { mapItems, mapKeys, mapStrings } from './json-strings';
import { redactData } from './redact-data';
import { redactExternalEvent } from './redact-external-event';

const KEPT_ATTRIBUTES = [
  'specversion',
  'type',
  'time',
  'notbefore',
  'tenantid',
  'scheduled',
  'qliktenant',
];
/** Deeper JSON is never an event, and is searched as plain text. */
const MAX_PAYLOAD_DEPTH = 32;

export class EventRedactor implements Redactor {
  constructor(
    readonly position: Position,
    private readonly people: ErasedPeople,
    private readonly translatorOf: (event: unknown) => EventTranslator | undefined,
  ) {}

  event(event: unknown): unknown {
    if (!isJsonObject(event)) return this.data(event);
    const translator = this.translatorOf(event);
    return translator ? redactExternalEvent(event, translator, this.people) : this.ownEvent(event);
  }

  data<Data>(data: Data): Data {
    return redactData(data, this.people);
  }

  identity(identity: EventIdentity): EventIdentity {
    return this.people.identity(identity);
  }

  user(id: string): string {
    return this.people.user(id);
  }

  subject(subject: string): string {
    return this.people.subject(subject);
  }

  actor(actor: string): string {
    return this.people.actor(actor);
  }

  text(text: string): string {
    return this.people.text(text);
  }

  ownersOf(text: string): string[] {
    return this.people.ownersOf(text);
  }

  payload(payload: Uint8Array): Uint8Array {
    for (const text of possibleTexts(Buffer.from(payload))) {
      const redacted =
        this.json(text) ?? text.replace(/.+/g, (line) => this.json(line) ?? this.raw(line));
      if (redacted !== text) return Buffer.from(redacted);
    }
    return payload;
  }

  private ownEvent(event: JsonObject): JsonObject {
    const { source, id, userid } = event;
    const read: JsonObject = { ...this.data({ source, id, userid }), ...this.dataOf(event) };
    const result = mapItems(event, (value, name) => {
      if (KEPT_ATTRIBUTES.includes(name)) return value;
      // Any other attribute is free text, even if a field of `data` has its name.
      return Object.hasOwn(read, name) ? read[name] : mapStrings(value, (text) => this.text(text));
    });
    if (result === event) return event;
    // The id of a retraction follows from the event that it names.
    const derivedId = ({ data }: JsonObject): string =>
      retractionIdentity((data ?? {}) as EventIdentity).id;
    const isDerived = event.source === RETRACTION_SOURCE && event.id === derivedId(event);
    return isDerived ? { ...result, id: derivedId(result) } : result;
  }

  /** The attribute that carries the event's data, which may be JSON in a string or in base64. It keeps its form. */
  private dataOf(event: JsonObject): JsonObject {
    const text = encodedDataOf(event)?.toString();
    if (text === undefined) return { data: this.data(event.data) };
    const redacted = this.json(text, (data) => this.data(data)) ?? this.raw(text);
    if (typeof event.data === 'string') return { data: redacted };
    const base64 = redacted === text ? event.data_base64 : Buffer.from(redacted).toString('base64');
    return { data: this.data(event.data), data_base64: base64 };
  }

  /** Undefined if the text is not JSON. Its events are redacted by field, so that a retry still stores them right. */
  private json(
    text: string,
    redact = (value: unknown): unknown => this.events(value),
  ): string | undefined {
    const value = tryParseJson(text);
    if (value === undefined || isDeeperThan(value, MAX_PAYLOAD_DEPTH)) return undefined;
    const redacted = mapKeys(redact(value), (key) => this.text(key));
    return redacted === value ? text : JSON.stringify(redacted);
  }

  private events(value: unknown): unknown {
    return Array.isArray(value) ? mapItems(value, (each) => this.event(each)) : this.event(value);
  }

  private raw(text: string): string {
    const unescaped = text.replace(/\\u([0-9a-f]{4})/gi, (_, code: string) =>
      String.fromCharCode(parseInt(code, 16)),
    );
    const redacted = this.text(unescaped);
    return redacted === unescaped ? text : redacted;
  }
}

/** A message that is not UTF-8 may be in a Western code page, or in UTF-16 of either byte order. */
function possibleTexts(bytes: Buffer): string[] {
  const texts = [bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1')];
  if (!bytes.includes(0)) return texts;
  const even = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  return [...texts, even.toString('utf16le'), even.swap16().toString('utf16le')];
}

function isDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((item) => isDeeperThan(item, depth - 1));
}
