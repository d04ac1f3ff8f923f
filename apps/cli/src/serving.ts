import { startServer } from '@whocould/api';
import type { Settings } from '@whocould/settings';
import { untilStopped } from './signals';

export async function serve(
  settings: Settings,
  greeting?: (url: string) => string,
): Promise<never> {
  const stopped = untilStopped();
  const server = await startServer(settings, (key) => {
    console.log(`The admin key, shown only this once: ${key}`);
  });
  console.log(`Listening on ${server.url}, with the API's description at ${server.url}/docs`);
  if (greeting) console.log(greeting(server.url));
  await stopped;
  await server.close();
  // The projector's thread may be deep in a batch, which is safe to abandon.
  process.exit(0);
}
