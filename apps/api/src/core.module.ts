import { type DynamicModule, Module } from '@nestjs/common';
import { Authenticator, Keys } from '@whocould/access';
import { Checkpoints, openSigningKey, Packs, signingKeyPath } from '@whocould/evidence';
import { ViewWatch } from '@whocould/projection';
import { FeedFollower, Questions, Reader, Tenants } from '@whocould/queries';
import type { Settings } from '@whocould/settings';
import { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { ProblemFilter } from './http/problem.filter';
import { Metrics } from './operations/metrics';
import { Readiness } from './operations/readiness';

/** What exists before the application does. */
export class Runtime {
  constructor(
    readonly settings: Settings,
    readonly logger: Logger,
    readonly store: Store,
  ) {}
}

/** Offers the libraries' plain classes, which the command line uses without NestJS, to every module. */
@Module({})
export class CoreModule {
  static of(runtime: Runtime, problems: ProblemFilter): DynamicModule {
    const { settings, store } = runtime;
    const watch = new ViewWatch(store.views);
    const reader = new Reader(store, watch, settings.waitMs);
    const questions = new Questions(store, reader);
    const checkpoints = new Checkpoints(store, openSigningKey(signingKeyPath(settings)));
    const readiness = new Readiness();
    readiness.add('store', () => store.log.ping().then(() => undefined));
    const providers = [
      { provide: Runtime, useValue: runtime },
      { provide: Store, useValue: store },
      { provide: Keys, useValue: new Keys(store) },
      { provide: Authenticator, useValue: new Authenticator(store, settings) },
      { provide: Checkpoints, useValue: checkpoints },
      { provide: Packs, useValue: new Packs(store, reader, questions, checkpoints) },
      { provide: ProblemFilter, useValue: problems },
      { provide: ViewWatch, useValue: watch },
      { provide: Reader, useValue: reader },
      { provide: Questions, useValue: questions },
      { provide: FeedFollower, useValue: new FeedFollower(questions, watch) },
      { provide: Tenants, useValue: new Tenants(store.log) },
      { provide: Readiness, useValue: readiness },
      { provide: Metrics, useValue: new Metrics() },
    ];
    return { module: CoreModule, global: true, providers, exports: providers };
  }
}
