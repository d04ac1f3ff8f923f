import { type DynamicModule, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { Ingestor, IngestModule } from '@whocould/ingest';
import { Store } from '@whocould/storage';
import { KeyGuard } from './access/key.guard';
import { KeysController } from './access/keys.controller';
import { AuthzenController } from './authzen/authzen.controller';
import { CoreModule, type Runtime } from './core.module';
import { DocsPageController, OpenApiController } from './docs/docs.controller';
import { OpenApi } from './docs/openapi';
import { EvidenceController } from './evidence/evidence.controller';
import { SigningService } from './evidence/signing.service';
import { ImportsController } from './routes/imports.controller';
import { ChangeStreams } from './stream/change-streams';
import { Downloads } from './http/downloads';
import type { ProblemFilter } from './http/problem.filter';
import { Metrics } from './operations/metrics';
import { ProjectionService } from './projection.service';
import { SnapshotsController, WebhookController } from './qlik/qlik.controllers';
import { QlikService } from './qlik/qlik.service';
import { DashboardController } from './routes/dashboard.controller';
import { EventsController } from './routes/events.controller';
import { HealthController } from './routes/health.controller';
import { MetricsController } from './routes/metrics.controller';
import { QuarantineController } from './routes/quarantine.controller';
import { QuestionsController } from './routes/questions.controller';
import { ReportsController } from './routes/reports.controller';
import { StreamController } from './stream/stream.controller';
import { TenantsController } from './routes/tenants.controller';

@Module({
  controllers: [
    EventsController,
    ImportsController,
    QuestionsController,
    StreamController,
    ReportsController,
    EvidenceController,
    AuthzenController,
    TenantsController,
    KeysController,
    SnapshotsController,
    WebhookController,
    QuarantineController,
    HealthController,
    MetricsController,
    OpenApiController,
    DocsPageController,
    DashboardController,
  ],
  providers: [
    OpenApi,
    ProjectionService,
    ChangeStreams,
    QlikService,
    Downloads,
    SigningService,
    KeyGuard,
    { provide: APP_GUARD, useExisting: KeyGuard },
  ],
})
export class AppModule {
  constructor(ingestor: Ingestor, store: Store, metrics: Metrics) {
    ingestor.onAppend((_tenant, receipt) => metrics.countAppend(receipt));
    metrics.gauge('quarantine_waiting', 'Messages that wait in the quarantine', () =>
      store.quarantine.countWaiting(),
    );
  }

  static async of(runtime: Runtime, problems: ProblemFilter): Promise<DynamicModule> {
    const kafka = runtime.settings.kafkaBrokers
      ? [(await import('./kafka.module')).KafkaModule]
      : [];
    return {
      module: AppModule,
      imports: [CoreModule.of(runtime, problems), IngestModule.into(runtime.store), ...kafka],
    };
  }
}
