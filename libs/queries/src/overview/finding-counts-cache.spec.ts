import { FindingCountsCache } from './finding-counts-cache';

afterEach(() => jest.restoreAllMocks());

test('only the first caller waits for the findings, and callers share a refresh', async () => {
  let now = 0;
  jest.spyOn(performance, 'now').mockImplementation(() => now);
  const loads = [];
  const cache = new FindingCountsCache(() => new Promise((resolve) => loads.push(resolve)));
  const [old, fresh] = [1, 2].map((n) => ({ counts: { lookalike: n }, position: n }));

  const first = cache.counts(1);
  loads[0](old);
  expect(await first).toEqual(old);

  now = 1000;
  expect(await Promise.all([cache.counts(2), cache.counts(2)])).toEqual([old, old]);
  expect(loads).toHaveLength(2);
  loads[1](fresh);
  expect(await cache.counts(2)).toEqual(fresh);
});
