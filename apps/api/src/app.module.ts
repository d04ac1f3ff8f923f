import { type DynamicModule, Module } from '@nestjs/common';
import { APP_GUARD } from '@nestjs/core';
import { IngestModule } from '@whocould/ingest';
import { Questions, Reader, Tenants } from '@whocould/queries';
import type { Settings } from '@whocould/settings';
import { Store } from '@whocould/storage';
import { KeyGuard } from './access/key.guard';
import { Keys } from './access/keys';
import { DocsPageController, OpenApiController } from './docs/docs.controller';
import { OpenApi } from './docs/openapi';
import { ProjectionService } from './projection.service';
import { EventsController } from './routes/events.controller';
import { HealthController } from './routes/health.controller';
import { QuestionsController } from './routes/questions.controller';
import { TenantsController } from './routes/tenants.controller';

export interface Parts {
  readonly settings: Settings;
  readonly store: Store;
  readonly keys: Keys;
  readonly projection: ProjectionService;
}

@Module({
  controllers: [
    EventsController,
    QuestionsController,
    TenantsController,
    HealthController,
    OpenApiController,
    DocsPageController,
  ],
  providers: [OpenApi, { provide: APP_GUARD, useClass: KeyGuard }],
})
export class AppModule {
  static of({ settings, store, keys, projection }: Parts): DynamicModule {
    const reader = new Reader(store, projection.watch, settings.waitMs);
    return {
      module: AppModule,
      imports: [IngestModule.into(store)],
      providers: [
        { provide: Store, useValue: store },
        { provide: Keys, useValue: keys },
        { provide: ProjectionService, useValue: projection },
        { provide: Tenants, useValue: new Tenants(store.log) },
        { provide: Questions, useValue: new Questions(store, reader) },
      ],
    };
  }
}
