import { type DynamicModule, Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import type { Settings } from '@whocould/config';
import { EvidenceModule, openSigningKey, signingKeyPath } from '@whocould/evidence';
import { IngestService } from '@whocould/ingest';
import { LedgerModule } from '@whocould/ledger';
import { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { CallerService } from './auth/caller.service';
import { KeyGuard } from './auth/key.guard';
import { KeysController } from './auth/keys.controller';
import { SignInController } from './auth/sign-in.controller';
import { SignInService } from './auth/sign-in.service';
import { AuthzenService } from './authzen/authzen.service';
import { AuthzenController } from './authzen/authzen.controller';
import { DashboardController } from './controllers/dashboard.controller';
import { ErasuresController } from './controllers/erasures.controller';
import { EventsController } from './controllers/events.controller';
import { ImportsController } from './controllers/imports.controller';
import { QuarantineController } from './controllers/quarantine.controller';
import { QuestionsController } from './controllers/questions.controller';
import { ReportsController } from './controllers/reports.controller';
import { ReviewsController } from './controllers/reviews.controller';
import { TenantsController } from './controllers/tenants.controller';
import { DocsPageController, OpenApiController } from './docs/docs.controller';
import { OpenApiService } from './docs/openapi.service';
import { EvidenceController } from './evidence/evidence.controller';
import { PacksController } from './evidence/packs.controller';
import { SigningService } from './evidence/signing.service';
import { DownloadService } from './http/download.service';
import { ProblemFilter } from './http/problem.filter';
import { MetricsService } from './operations/metrics.service';
import { OperationsModule } from './operations/operations.module';
import { BackgroundProjectionRunner } from './projection/background-projection.runner';
import { SnapshotsController, WebhookController } from './qlik/qlik.controllers';
import { QlikService } from './qlik/qlik.service';
import { ChangeStreamService } from './stream/change-stream.service';
import { StreamController } from './stream/stream.controller';
import { WebhookRunnerService } from './webhooks/webhook-runner.service';
import { WebhooksController } from './webhooks/webhooks.controller';

@Module({
  controllers: [
    EventsController,
    ImportsController,
    ErasuresController,
    QuestionsController,
    StreamController,
    ReportsController,
    ReviewsController,
    EvidenceController,
    PacksController,
    AuthzenController,
    TenantsController,
    KeysController,
    SignInController,
    WebhooksController,
    SnapshotsController,
    WebhookController,
    QuarantineController,
    OpenApiController,
    DocsPageController,
    DashboardController,
  ],
  providers: [
    OpenApiService,
    AuthzenService,
    ProblemFilter,
    ChangeStreamService,
    QlikService,
    DownloadService,
    SigningService,
    SignInService,
    WebhookRunnerService,
    CallerService,
    KeyGuard,
    { provide: APP_GUARD, useExisting: KeyGuard },
    { provide: APP_FILTER, useExisting: ProblemFilter },
  ],
})
export class AppModule {
  constructor(ingestor: IngestService, store: Store, metrics: MetricsService) {
    ingestor.onAppend((_tenant, receipt) => metrics.countAppend(receipt));
    metrics.registerGauge('quarantine_waiting', 'Messages that wait in the quarantine', () =>
      store.quarantine.countWaiting(),
    );
  }

  static async forRoot(settings: Settings, store: Store, logger: Logger): Promise<DynamicModule> {
    const kafka = settings.kafkaBrokers ? [(await import('./kafka/kafka.module')).KafkaModule] : [];
    return {
      module: AppModule,
      imports: [
        OperationsModule.forRoot(logger),
        LedgerModule.forRoot({
          settings,
          store,
          projection: { runner: BackgroundProjectionRunner },
        }),
        EvidenceModule.forRoot(openSigningKey(signingKeyPath(settings))),
        ...kafka,
      ],
    };
  }
}
