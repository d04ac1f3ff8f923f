import { fromBinaryMode, isStructuredMode } from '@whocould/ingest';
import type { IncomingKafkaMessage } from './ports';

const ATTRIBUTE_PREFIX = 'ce_';

/** A message as a structured CloudEvent. In binary mode the attributes are headers, and the value is the data. */
export function toStructuredCloudEvent({ value, headers }: IncomingKafkaMessage): Buffer {
  const contentType = headers.get('content-type');
  const attributes = attributesOf(headers);
  if (isStructuredMode(contentType?.toString()) || attributes.size === 0)
    return value ?? Buffer.alloc(0);
  return fromBinaryMode(attributes, contentType, value);
}

/** A tombstone tells a compacted topic to forget a key. It holds no event. */
export function isTombstone({ value, headers }: IncomingKafkaMessage): boolean {
  return value === null && attributesOf(headers).size === 0;
}

function attributesOf(headers: IncomingKafkaMessage['headers']): Map<string, Buffer> {
  return new Map(
    [...headers]
      .filter(([name]) => name.startsWith(ATTRIBUTE_PREFIX))
      .map(([name, text]) => [name.slice(ATTRIBUTE_PREFIX.length), text]),
  );
}
