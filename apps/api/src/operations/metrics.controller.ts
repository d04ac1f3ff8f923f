import { Controller, Get, Header } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { prometheusContentType } from 'prom-client';
import { RequireAccess } from '../auth/require-access.decorator';
import { ApiTextRoute, specWithoutParameters } from '../docs/route.decorators';
import { MetricsService } from './metrics.service';

@ApiTags('Operations')
@Controller()
export class MetricsController {
  constructor(private readonly metrics: MetricsService) {}

  @Get('metrics')
  @RequireAccess('read')
  @Header('content-type', prometheusContentType)
  @ApiTextRoute(specWithoutParameters('Metrics for Prometheus'), 'text/plain')
  scrape(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}
