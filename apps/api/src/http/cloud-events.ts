import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import { isJsonObject } from '@whocould/domain';
import { fromBinaryMode, isStructuredMode, LIMITS, parseMessage } from '@whocould/ingest';

const ATTRIBUTE_PREFIX = 'ce-';

/** Turns a request in binary mode, whose attributes are headers, into one structured event. Others stay as they are. */
export function toStructuredBody(headers: IncomingHttpHeaders, body: Buffer): Buffer {
  const contentType = headers['content-type'];
  const attributes = Object.entries(headers).filter(([name]) => name.startsWith(ATTRIBUTE_PREFIX));
  if (attributes.length === 0 || isStructuredMode(contentType) || holdsWholeEvents(body))
    return body;
  return fromBinaryMode(
    new Map(
      attributes.map(([name, text]) => [
        name.slice(ATTRIBUTE_PREFIX.length),
        decodeHeader(String(text)),
      ]),
    ),
    contentType === undefined ? undefined : Buffer.from(contentType),
    body.length === 0 ? null : body,
  );
}

/** Some senders repeat the attributes as headers, and label the events as plain JSON. */
function holdsWholeEvents(body: Buffer): boolean {
  if (body.length > 4 * LIMITS.eventCharacters) return true;
  const [first] = parseMessage(body);
  return (
    first !== undefined &&
    'value' in first &&
    isJsonObject(first.value) &&
    'specversion' in first.value
  );
}

/** The HTTP binding percent-encodes UTF-8, and may quote. Senders that do not encode send UTF-8 or Latin-1. */
function decodeHeader(value: string): Buffer {
  const unquoted = /^"(.*)"$/.exec(value)?.[1]?.replace(/\\(.)/g, '$1') ?? value;
  const raw = Buffer.from(unquoted, 'latin1');
  const bytes = isUtf8(raw) ? unquoted : Buffer.from(unquoted).toString('latin1');
  const decoded = bytes.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return Buffer.from(decoded, 'latin1');
}
