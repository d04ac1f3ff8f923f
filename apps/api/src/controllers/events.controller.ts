import { Controller, Get, HttpCode, Options, Post, Req, Res } from '@nestjs/common';
import {
  ApiBody,
  ApiConsumes,
  ApiOperation,
  ApiParam,
  ApiResponse,
  ApiTags,
} from '@nestjs/swagger';
import { IngestService, type IngestResult } from '@whocould/ingest';
import { TenantsService } from '@whocould/queries';
import type { FastifyReply } from 'fastify';
import { principalOf } from '../auth/key.guard';
import { RequireAccess } from '../auth/require-access.decorator';
import {
  ApiJsonRoute,
  ApiTextRoute,
  RequireTenantScope,
  schemaRef,
  specWithoutParameters,
} from '../docs/route.decorators';
import { readBody } from '../http/body';
import { toStructuredBody } from '../http/cloud-events';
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
  @ApiConsumes(
    'application/json',
    'application/x-ndjson',
    'application/cloudevents+json',
    'application/cloudevents-batch+json',
  )
  @ApiBody({ schema: EVENTS_BODY_SCHEMA })
  async append(@Req() request: TenantRequest): Promise<IngestResult> {
    return this.ingestor.ingestBatch(
      tenantWithoutParameters(request),
      toStructuredBody(request.headers, await readBody(request)),
      principalOf(request).id,
    );
  }

  /** The answer is the same for every tenant and origin, since the events themselves still need a key. */
  @Options('events')
  @RequireAccess('no-key')
  @ApiParam({ name: 'tenant', type: String })
  @ApiOperation({ summary: 'The handshake of CloudEvents webhooks' })
  @ApiResponse({ status: 200, description: 'Deliveries are welcome' })
  handshake(
    @Req() { headers }: TenantRequest,
    @Res({ passthrough: true }) reply: FastifyReply,
  ): void {
    const origin = headers['webhook-request-origin'];
    void reply.header('allow', 'OPTIONS, POST');
    if (origin !== undefined)
      void reply.header('webhook-allowed-origin', origin).header('webhook-allowed-rate', '*');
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
