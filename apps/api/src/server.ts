import { existsSync } from 'node:fs';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import { KeyService } from '@whocould/auth';
import type { Settings } from '@whocould/config';
import { LedgerError, messageOf } from '@whocould/domain';
import { signingKeyPath } from '@whocould/evidence';
import { openStore } from '@whocould/ledger';
import { policiesEverInForce } from '@whocould/policy';
import type { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { AppModule } from './app.module';
import { OpenApiService } from './docs/openapi.service';
import { disableBodyParsers } from './http/body';
import { addCommonHeaders } from './http/headers';
import { batchRequestStarts } from './http/request-batching';
import { ProblemFilter } from './http/problem.filter';
import { createLogger } from './operations/logger';
import { MetricsService } from './operations/metrics.service';
import { UpgradeLog } from './operations/upgrade-log';
import { assertSyncHasTenant } from './qlik/qlik.service';

/** Long enough to upload a large import. */
const REQUEST_TIMEOUT_MS = 600_000;
/** Above Node's limit on request headers, so that a long id gets the ledger's error and not the router's. */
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
  const upgrades = new UpgradeLog(logger);
  const store = await openStore(settings, {
    onMigration: (progress) => upgrades.noteMigration(progress),
  });
  try {
    await assertSyncHasTenant(settings, store);
    await store.keys.copyRevocations();
    const firstKey =
      settings.adminKey === undefined
        ? await new KeyService(store).createBootstrapKey()
        : undefined;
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
    // Reading the default policy takes 50 ms, which the first question should not wait for.
    policiesEverInForce([]);
    const url = await listen(app, settings);
    logger.info({ url }, 'listening');

    const close = async (): Promise<void> => {
      const forceCloseTimer = setTimeout(
        () => app.getHttpServer().closeAllConnections(),
        CLOSE_GRACE_MS,
      );
      await app.close();
      clearTimeout(forceCloseTimer);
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
  disableBodyParsers(adapter.getInstance());
  batchRequestStarts(adapter.getInstance());
  addCommonHeaders(adapter.getInstance());
  app.get(MetricsService).timeRequests(adapter.getInstance());
  app.get(OpenApiService).setApplication(app);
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
