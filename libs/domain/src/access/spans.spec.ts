import fc from 'fast-check';
import { appendSpan, diffSpans, overwriteSpans, valueAt } from './spans';

const LENGTH = 12;
const TIMES = Array.from({ length: LENGTH }, (_, time) => time);
const SEEDED = { seed: 1, numRuns: 300 };

/** One value, or none, for each unit of time. */
const values = fc.array(fc.constantFrom('a', 'b', undefined), {
  minLength: LENGTH,
  maxLength: LENGTH,
});

function toSpans(byTime) {
  const spans = [];
  byTime.forEach((value, from) => value && appendSpan(spans, { from, to: from + 1, value }));
  return spans;
}

test('neighbouring spans with one value are joined, and a gap keeps them apart', () => {
  expect(toSpans(['a', 'a', undefined, 'a', 'b'])).toEqual([
    { from: 0, to: 2, value: 'a' },
    { from: 3, to: 4, value: 'a' },
    { from: 4, to: 5, value: 'b' },
  ]);
});

test('a span includes its start and excludes its end', () => {
  const spans = [{ from: 2, to: 4, value: 'a' }];
  expect([1, 2, 3, 4].map((time) => valueAt(spans, time))).toEqual([
    undefined,
    'a',
    'a',
    undefined,
  ]);
});

test('overwriting a period changes that period alone', () => {
  const property = fc.property(
    values,
    values,
    fc.nat(LENGTH - 1),
    fc.nat(LENGTH),
    (old, fresh, from, length) => {
      const to = Math.min(from + length + 1, LENGTH);
      const isInside = (time) => from <= time && time < to;
      const spans = toSpans(old);
      overwriteSpans(
        spans,
        { from, to },
        toSpans(fresh.map((value, time) => isInside(time) && value)),
      );
      expect(spans).toEqual(toSpans(TIMES.map((time) => (isInside(time) ? fresh : old)[time])));
    },
  );
  fc.assert(property, SEEDED);
});

test('a diff covers exactly the times at which two lists differ', () => {
  const property = fc.property(values, values, (before, after) => {
    const found = diffSpans(toSpans(before), toSpans(after));
    expect(TIMES.filter((time) => found.some(({ from, to }) => from <= time && time < to))).toEqual(
      TIMES.filter((time) => before[time] !== after[time]),
    );
  });
  fc.assert(property, SEEDED);
});
