import type { IncomingKafkaMessage } from './ports';

const ATTRIBUTE_PREFIX = 'ce_';

/** A message as a structured CloudEvent. In binary mode the attributes are headers, and the value is the data. */
export function toStructuredCloudEvent({ value, headers }: IncomingKafkaMessage): Buffer {
  const contentType = headers.get('content-type');
  const isStructured = contentType?.toString().toLowerCase().startsWith('application/cloudevents');
  const attributes = [...headers]
    .filter(([name]) => name.startsWith(ATTRIBUTE_PREFIX))
    .map(([name, text]): [string, Buffer] => [name.slice(ATTRIBUTE_PREFIX.length), text]);
  if (isStructured || attributes.length === 0) return value ?? Buffer.alloc(0);

  if (contentType && !headers.has(`${ATTRIBUTE_PREFIX}datacontenttype`))
    attributes.push(['datacontenttype', contentType]);
  const parts = attributes.flatMap(([name, text]) => [
    `${JSON.stringify(name)}:`,
    stringLiteral(text),
    ',',
  ]);
  return Buffer.concat(
    ['{', ...parts, '"data":', dataLiteral(value), '}'].map((part) => Buffer.from(part)),
  );
}

/** Byte for byte, so that text which is not UTF-8 is refused later rather than altered here. */
function stringLiteral(bytes: Buffer): Buffer {
  return Buffer.from(JSON.stringify(bytes.toString('latin1')), 'latin1');
}

/** Data that is not valid JSON becomes a string, so that it cannot inject envelope attributes. */
function dataLiteral(value: Buffer | null): Buffer | string {
  if (!value) return 'null';
  try {
    JSON.parse(value.toString());
    return value;
  } catch {
    return stringLiteral(value);
  }
}
