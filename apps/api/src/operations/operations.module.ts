import { type DynamicModule, Global, Module } from '@nestjs/common';
import type { Logger } from 'pino';
import { HealthController } from './health.controller';
import { LOGGER } from './logger';
import { MetricsService } from './metrics.service';
import { MetricsController } from './metrics.controller';
import { ReadinessService } from './readiness.service';

/** The log, metrics and probes that every other part of the server reports to. */
@Global()
@Module({
  controllers: [HealthController, MetricsController],
  providers: [MetricsService, ReadinessService],
  exports: [MetricsService, ReadinessService],
})
export class OperationsModule {
  static forRoot(logger: Logger): DynamicModule {
    return {
      module: OperationsModule,
      providers: [{ provide: LOGGER, useValue: logger }],
      exports: [LOGGER],
    };
  }
}
