export function isStructuredMode(contentType: string | undefined): boolean {
  return contentType?.toLowerCase().startsWith('application/cloudevents') ?? false;
}

/** Joins the headers and the body of a CloudEvent in binary mode into one in structured mode. */
export function fromBinaryMode(
  attributes: ReadonlyMap<string, Buffer>,
  contentType: Buffer | undefined,
  data: Buffer | null,
): Buffer {
  const all = new Map(attributes);
  if (contentType && !all.has('datacontenttype')) all.set('datacontenttype', contentType);
  const parts = [...all].flatMap(([name, text]) => [
    `${JSON.stringify(name)}:`,
    stringLiteral(text),
    ',',
  ]);
  return Buffer.concat(
    ['{', ...parts, '"data":', dataLiteral(data), '}'].map((part) => Buffer.from(part)),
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
