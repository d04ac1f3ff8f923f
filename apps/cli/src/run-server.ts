import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { startServer } from '@whocould/api';
import type { Settings } from '@whocould/config';
import { EXIT_CODES } from './error-handling';
import { limitHeapGrowth } from './heap-growth';
import { createStopSignal } from './signals';

/** Below the 30 seconds that container orchestrators wait before they kill a process. */
const SHUTDOWN_TIMEOUT_MS = 25_000;

export async function runServer(
  settings: Settings,
  greeting?: (url: string) => string,
): Promise<never> {
  limitHeapGrowth();
  const stopped = once(createStopSignal(), 'abort');
  const server = await startServer(settings, (key) => {
    console.log(`The admin key, shown only this once: ${key}`);
  });
  console.log(
    `Listening on ${server.url}, with the dashboard there and the API's description at ${server.url}/docs`,
  );
  if (greeting) console.log(greeting(server.url));
  await stopped;
  const isClean = await Promise.race([
    server.close().then(() => true),
    sleep(SHUTDOWN_TIMEOUT_MS, false),
  ]);
  if (!isClean)
    console.error(
      'whocould: gave up waiting for the store or the broker. Nothing acknowledged is lost.',
    );
  // The projector's thread may be deep in a batch, which is safe to abandon.
  process.exit(isClean ? 0 : EXIT_CODES.unavailable);
}
