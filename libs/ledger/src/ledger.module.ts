import { type DynamicModule, Global, Module } from '@nestjs/common';
import { AuthModule } from '@whocould/auth';
import { ConfigModule, type Settings } from '@whocould/config';
import { ErasureModule } from '@whocould/erasure';
import { EventsModule } from '@whocould/events';
import { IngestModule } from '@whocould/ingest';
import { ProjectionModule, type ProjectionOptions } from '@whocould/projection';
import { QlikModule } from '@whocould/qlik';
import { QueriesModule } from '@whocould/queries';
import { ReportsModule } from '@whocould/reports';
import { ReviewsModule } from '@whocould/reviews';
import { Store } from '@whocould/storage';
import { WebhooksModule } from '@whocould/webhooks';
import { EXTERNAL_INPUT_FORMATS, TRANSLATORS } from './external-systems';

export interface LedgerOptions {
  readonly settings: Settings;
  /** The caller opens the store and closes it, so that it is closed even if a module fails to start. */
  readonly store: Store;
  readonly projection?: ProjectionOptions;
}

const FEATURES = [
  QueriesModule,
  ReportsModule,
  ErasureModule,
  ReviewsModule,
  AuthModule,
  QlikModule,
  WebhooksModule,
];

/** The whole ledger without HTTP. The server, the command line and the tests all compose this module. */
@Global()
@Module({ imports: FEATURES, exports: FEATURES })
export class LedgerModule {
  static forRoot({ settings, store, projection }: LedgerOptions): DynamicModule {
    return {
      module: LedgerModule,
      imports: [
        ConfigModule.forRoot(settings),
        EventsModule.forRoot(TRANSLATORS),
        ProjectionModule.forRoot(projection),
        IngestModule.forRoot(EXTERNAL_INPUT_FORMATS),
      ],
      providers: [{ provide: Store, useValue: store }],
      exports: [Store],
    };
  }
}
