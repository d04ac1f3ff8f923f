import fc from 'fast-check';
import { PositionSet } from './position-set';

test('ranges that overlap or touch are joined', () => {
  expect(
    new PositionSet([
      [7, 9],
      [1, 3],
      [4, 5],
      [8, 8],
    ]).ranges,
  ).toEqual([
    [1, 5],
    [7, 9],
  ]);
});

test('it holds the same positions as a plain set', () => {
  const property = fc.property(fc.array(fc.nat(40)), fc.nat(40), (positions, asked) => {
    const set = PositionSet.of(positions);
    expect([...set]).toEqual([...new Set(positions)].sort((a, b) => a - b));
    expect(set.size).toBe(new Set(positions).size);
    expect(set.has(asked)).toBe(positions.includes(asked));
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});
