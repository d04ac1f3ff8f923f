import { Controller, Get, HttpCode, Post, Req, Res } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import { Ingestor, type Outcome } from '@whocould/ingest';
import { Tenants } from '@whocould/queries';
import type { FastifyReply } from 'fastify';
import { principalOf } from '../auth/key.guard';
import {
  Described,
  DescribedAsText,
  OfTenant,
  schemaNamed,
  withoutParameters,
} from '../docs/describe';
import { readBody } from '../http/body';
import { Downloads } from '../http/downloads';
import { onlyTenantOf, type TenantRequest } from '../http/tenant-request';

const EVENTS = { oneOf: [{ type: 'array', items: schemaNamed('Event') }, schemaNamed('Event')] };

@ApiTags('Events')
@Controller('v1/tenants/:tenant')
export class EventsController {
  constructor(
    private readonly ingestor: Ingestor,
    private readonly tenants: Tenants,
    private readonly downloads: Downloads,
  ) {}

  @Post('events')
  @HttpCode(200)
  @OfTenant('ingest')
  @Described(withoutParameters('Store one event, a list or NDJSON: all or nothing'), 'Receipt')
  @ApiConsumes('application/json', 'application/x-ndjson')
  @ApiBody({ schema: EVENTS })
  async append(@Req() request: TenantRequest): Promise<Outcome> {
    return this.ingestor.ingestBatch(
      onlyTenantOf(request),
      await readBody(request),
      principalOf(request).id,
    );
  }

  @Get('export')
  @OfTenant('read')
  @DescribedAsText(
    withoutParameters('The whole log, one canonical entry a line'),
    'application/x-ndjson',
  )
  async exportLog(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    const lines = await this.tenants.export(onlyTenantOf(request));
    await this.downloads.send(reply, 'application/x-ndjson', lines);
  }
}
