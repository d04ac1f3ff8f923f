import { Controller, Get, HttpCode, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import { IngestService, type IngestResult } from '@whocould/ingest';
import { TenantsService } from '@whocould/queries';
import type { FastifyReply } from 'fastify';
import { principalOf } from '../auth/key.guard';
import {
  ApiJsonRoute,
  ApiTextRoute,
  RequireTenantScope,
  schemaRef,
  specWithoutParameters,
} from '../docs/route.decorators';
import { readBody } from '../http/body';
import { DownloadService } from '../http/download.service';
import { tenantWithoutParameters, type TenantRequest } from '../http/tenant-request';

const EVENTS_BODY_SCHEMA = {
  oneOf: [{ type: 'array', items: schemaRef('Event') }, schemaRef('Event')],
};

@ApiTags('Events')
@Controller('v1/tenants/:tenant')
export class EventsController {
  constructor(
    private readonly ingestor: IngestService,
    private readonly tenants: TenantsService,
    private readonly downloads: DownloadService,
  ) {}

  @Post('events')
  @HttpCode(200)
  @RequireTenantScope('ingest')
  @ApiJsonRoute(
    specWithoutParameters('Store one event, a list or NDJSON: all or nothing'),
    'Receipt',
  )
  @ApiConsumes('application/json', 'application/x-ndjson')
  @ApiBody({ schema: EVENTS_BODY_SCHEMA })
  async append(@Req() request: TenantRequest): Promise<IngestResult> {
    return this.ingestor.ingestBatch(
      tenantWithoutParameters(request),
      await readBody(request),
      principalOf(request).id,
    );
  }

  @Get('export')
  @RequireTenantScope('read')
  @ApiTextRoute(
    specWithoutParameters('The whole log, one canonical entry a line'),
    'application/x-ndjson',
  )
  async exportLog(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    const lines = await this.tenants.export(tenantWithoutParameters(request));
    await this.downloads.send(reply, 'application/x-ndjson', lines);
  }
}
