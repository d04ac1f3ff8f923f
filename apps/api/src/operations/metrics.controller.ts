import { Controller, Get, Header } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { prometheusContentType } from 'prom-client';
import { Needs } from '../auth/key.guard';
import { DescribedAsText, withoutParameters } from '../docs/describe';
import { Metrics } from './metrics';

@ApiTags('Operations')
@Controller()
export class MetricsController {
  constructor(private readonly metrics: Metrics) {}

  @Get('metrics')
  @Needs('read')
  @Header('content-type', prometheusContentType)
  @DescribedAsText(withoutParameters('Metrics for Prometheus'), 'text/plain')
  scrape(): Promise<string> {
    return this.metrics.registry.metrics();
  }
}
