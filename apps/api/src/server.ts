import { existsSync } from 'node:fs';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { Keys } from '@whocould/auth';
import type { Settings } from '@whocould/config';
import { LedgerError, messageOf } from '@whocould/domain';
import { signingKeyPath } from '@whocould/evidence';
import { openStore } from '@whocould/ledger';
import type { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { AppModule } from './app.module';
import { OpenApi } from './docs/openapi';
import { leaveBodiesUnread } from './http/body';
import { addCommonHeaders } from './http/headers';
import { startRequestsTogether } from './http/lockstep';
import { ProblemFilter } from './http/problem.filter';
import { createLogger } from './operations/logger';
import { Metrics } from './operations/metrics';
import { assertSyncHasTenant } from './qlik/qlik.service';

/** Long enough to upload a large import. */
const REQUEST_TIMEOUT_MS = 600_000;
/** Past Node's own limit on a request's head, so that the ledger's limit on ids is the one met. */
const MAX_PATH_SEGMENT = 20_000;
const CLOSE_GRACE_MS = 10_000;

export interface RunningServer {
  readonly url: string;
  /** Finishes the requests under way, then closes the store. */
  close(): Promise<void>;
}

/** `showKey` gets the admin key if this start makes one. It must not go to the log. */
export async function startServer(
  settings: Settings,
  showKey: (key: string) => void,
): Promise<RunningServer> {
  const logger = createLogger(settings);
  const store = await openStore(settings);
  try {
    await assertSyncHasTenant(settings, store);
    const firstKey =
      settings.adminKey === undefined ? await new Keys(store).createFirst() : undefined;
    if (firstKey !== undefined) showKey(firstKey);
    if (
      !existsSync(signingKeyPath(settings)) &&
      (await store.trees.tenantsWithNotes()).length > 0
    ) {
      logger.warn(
        'making a new signing key, though another has signed this store: set WHOCOULD_SIGNING_KEY_FILE to keep to one',
      );
    }
    const app = await createApp(settings, store, logger);
    const url = await listen(app, settings);
    logger.info({ url }, 'listening');

    const close = async (): Promise<void> => {
      const impatience = setTimeout(
        () => app.getHttpServer().closeAllConnections(),
        CLOSE_GRACE_MS,
      );
      await app.close();
      clearTimeout(impatience);
      await store.close();
      logger.info('stopped');
    };
    return { url, close };
  } catch (error) {
    await store.close();
    throw error;
  }
}

async function createApp(
  settings: Settings,
  store: Store,
  logger: Logger,
): Promise<NestFastifyApplication> {
  const problems = new ProblemFilter(logger);
  const adapter = new FastifyAdapter({
    trustProxy: settings.trustedProxies,
    requestTimeout: REQUEST_TIMEOUT_MS,
    routerOptions: { maxParamLength: MAX_PATH_SEGMENT },
    frameworkErrors: problems.send.bind(problems),
  });
  const app = await NestFactory.create<NestFastifyApplication>(
    await AppModule.forRoot(settings, store, logger),
    adapter,
    {
      logger: false,
      bodyParser: false,
      abortOnError: false,
    },
  );
  leaveBodiesUnread(adapter.getInstance());
  startRequestsTogether(adapter.getInstance());
  addCommonHeaders(adapter.getInstance());
  app.get(Metrics).timeRequests(adapter.getInstance());
  app.get(OpenApi).describe(app);
  return app;
}

async function listen(app: NestFastifyApplication, { host, port }: Settings): Promise<string> {
  try {
    await app.listen(port, host);
    return await app.getUrl();
  } catch (error) {
    await app.close();
    const message = `Cannot listen on ${host}, port ${port}: ${messageOf(error)}. Try another --port.`;
    throw new LedgerError('invalid-settings', message);
  }
}
