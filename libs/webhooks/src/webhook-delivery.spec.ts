import { pauseAfter } from './webhook-delivery';

test('the pause doubles up to five minutes, and a receiver may ask for a longer one', () => {
  expect([1, 2, 3, 10, 5000].map((failures) => pauseAfter(failures, 0))).toEqual([
    1000, 2000, 4000, 300_000, 300_000,
  ]);
  expect([-5, 30_000, Infinity].map((asked) => pauseAfter(1, asked))).toEqual([
    1000, 30_000, 300_000,
  ]);
});
