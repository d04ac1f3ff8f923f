import { canonicalJson, isJsonObject, type JsonObject } from '@whocould/domain';
import { keepsNull } from './event-fields';

/** Attributes that describe one delivery, and that brokers and tracing add or rewrite on the way. */
const TRANSPORT_ATTRIBUTE =
  /^(datacontenttype|tenantid|traceparent|tracestate|baggage|partitionkey|recordedtime|sampledrate|knative.*)$/;

/** The JSON text of `data`, if the event carries it as a string or in base64. */
export function encodedDataOf({
  data,
  data_base64: base64,
}: JsonObject): Buffer | string | undefined {
  if (typeof data === 'string') return data;
  return typeof base64 === 'string' ? Buffer.from(base64, 'base64') : undefined;
}

/** The event's `data` as a value. The event must be valid. */
export function decodeData(event: JsonObject): unknown {
  const encoded = encodedDataOf(event);
  return encoded === undefined ? event.data : JSON.parse(encoded.toString());
}

/** The event in its plain form: `data` is an object, and a null stands for a field that was left out. */
export function toPlainEvent(event: JsonObject): JsonObject {
  const decoded = decodeData(event);
  const data = isJsonObject(decoded)
    ? withoutNulls(decoded, (field) => keepsNull(event.type, field))
    : decoded;
  const attributes = withoutNulls(event);
  if (data === event.data && attributes === event) return event;
  const plain: Record<string, unknown> = { ...attributes, data };
  delete plain.data_base64;
  return plain;
}

/** A text that is equal for two deliveries of one event, however each was encoded and carried. */
export function comparableContentOf(event: JsonObject): string {
  const { data, ...attributes } = toPlainEvent(event);
  const content = Object.entries(attributes)
    .filter(([name]) => !TRANSPORT_ATTRIBUTE.test(name))
    // In binary mode, every attribute is text.
    .map(([name, value]) => [
      name,
      ['time', 'notbefore'].includes(name) ? toInstant(value) : String(value),
    ]);
  if (!isJsonObject(data)) return canonicalJson(event);
  const owner = event.type === 'space.created' ? (data.owner ?? undefined) : data.owner;
  return canonicalJson([
    Object.fromEntries(content),
    { ...data, owner, until: toInstant(data.until) },
  ]);
}

function toInstant(time: unknown): unknown {
  return typeof time === 'string' ? String(Date.parse(time)) : time;
}

/** Returns the same object if it has no null, as almost none has. */
function withoutNulls(fields: JsonObject, isKept?: (field: string) => boolean): JsonObject {
  if (!Object.values(fields).includes(null)) return fields;
  return Object.fromEntries(
    Object.entries(fields).filter(([field, value]) => value !== null || isKept?.(field)),
  );
}
