import fc from 'fast-check';

const SPLINTERS = [
  ...'"\\{}[],:;\t\r\n\0 -+.0e%=<>&/\'',
  ...['\r\n', '\\u0000', '\\ud800', '\uFEFF', '\u202E', '𝒳', '1e999', '99999999999', 'null', '""'],
  ...['__proto__', 'constructor', '-02-30', 'T24:00', '+25:00', 'sep=;\n', '<![CDATA[', '&#0;'],
];
const ODD_VALUES = [
  ...[null, true, 0, -1, 0.5, 1e300, 2 ** 53, '', ' ', '\0', '\ud800', 'x'.repeat(300)],
  ...['__proto__', 'constructor', 'toString', 'everyone', 'owner', 'admin', 'a+', '+', 'none'],
  ...['0000-01-01T00:00:00+14:00', '9999-12-31T23:59:59Z', '2025-02-30T00:00:00Z', '1970-01-01'],
  ...[
    [],
    [null],
    [''],
    [[]],
    [{}],
    ['a', 'a'],
    {},
    { length: 1 },
    { toString: null },
    { data: [] },
  ],
];

const place = fc.nat(1_000_000);
const few = (item) => fc.array(fc.noBias(item), { minLength: 1, maxLength: 3 });

const byteEdit = fc.record({
  at: place,
  removed: fc.constantFrom(0, 0, 1, 1, 1, 2, 9, 1e9),
  added: fc.oneof(
    fc.constantFrom('', ...SPLINTERS).map((text) => Buffer.from(text)),
    fc.uint8Array({ minLength: 1, maxLength: 2 }),
    place,
  ),
});

/** One of the samples, with a few bytes removed, added or copied from elsewhere in it. */
export function withBytesChanged(samples) {
  return fc.tuple(fc.noBias(fc.nat(samples.length - 1)), few(byteEdit)).map(([index, edits]) =>
    edits.reduce((bytes, { at, removed, added }) => {
      const start = at % (bytes.length + 1);
      const piece =
        typeof added === 'number'
          ? bytes.subarray(added % (bytes.length + 1)).subarray(0, 12)
          : added;
      return Buffer.concat([bytes.subarray(0, start), piece, bytes.subarray(start + removed)]);
    }, Buffer.from(samples[index])),
  );
}

export const withTextChanged = (samples) => withBytesChanged(samples).map(String);

function slotsOf(holder) {
  if (typeof holder !== 'object' || holder === null) return [];
  return Object.keys(holder).flatMap((key) => [[holder, key], ...slotsOf(holder[key])]);
}

const valueEdit = fc.record({
  how: fc.constantFrom('replace', 'replace', 'replace', 'remove', 'borrow', 'rename'),
  at: place,
  from: place,
});

/** One of the samples, still sound JSON, with a few values or keys swapped for odd ones. */
export function withValuesChanged(samples) {
  const copyOf = (value) => JSON.parse(JSON.stringify(value));
  return fc.tuple(fc.noBias(fc.nat(samples.length - 1)), few(valueEdit)).map(([index, edits]) => {
    let root = copyOf([samples[index]]);
    for (const { how, at, from } of edits) {
      const slots = slotsOf(root);
      const [[holder, key], [other, otherKey]] = [at, from].map((n) => slots[n % slots.length]);
      if (how === 'replace') holder[key] = ODD_VALUES[from % ODD_VALUES.length];
      else if (how === 'borrow') holder[key] = copyOf(other[otherKey]);
      else {
        if (how === 'rename') holder[otherKey] = holder[key];
        delete holder[key];
      }
      root = copyOf(root);
    }
    return root[0];
  });
}
