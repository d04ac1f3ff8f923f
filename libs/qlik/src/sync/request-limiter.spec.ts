import { RequestLimiter } from './request-limiter';

/** Sends requests until the limiter has kept one waiting for a while, and counts those that it let through. */
async function countLetThrough(prepare) {
  const stop = new AbortController();
  const limiter = new RequestLimiter(1, stop.signal);
  prepare(limiter);
  let count = 0;
  const requests = Array.from({ length: 450 }, () => limiter.run(async () => count++));
  const settled = Promise.allSettled(requests);
  await new Promise((resolve) => setTimeout(resolve, 20));
  stop.abort();
  await settled;
  return count;
}

test('a burst is let through, and the rest must wait for the rate', async () => {
  expect(await countLetThrough(() => undefined)).toBe(400);
});

test('a pause holds every request', async () => {
  expect(await countLetThrough((limiter) => limiter.pause(60_000))).toBe(0);
});
