import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import { Ingestor, LIMITS, spooled } from '@whocould/ingest';
import type { Receipt } from '@whocould/storage';
import { Described, schemaNamed, OfTenant, withoutParameters } from '../docs/describe';
import { readBody, streamBody } from '../http/body';
import { refuseParameters, type TenantRequest } from '../http/tenant-request';
import { ProjectionService } from '../projection.service';

const EVENTS = { oneOf: [{ type: 'array', items: schemaNamed('Event') }, schemaNamed('Event')] };

@ApiTags('Events')
@Controller('v1/tenants/:tenant')
export class EventsController {
  constructor(
    private readonly ingestor: Ingestor,
    private readonly projection: ProjectionService,
  ) {}

  @Post('events')
  @HttpCode(200)
  @OfTenant()
  @Described(withoutParameters('Store one event, a list or NDJSON: all or nothing'), 'Receipt')
  @ApiConsumes('application/json', 'application/x-ndjson')
  @ApiBody({ schema: EVENTS })
  append(@Req() request: TenantRequest): Promise<Receipt> {
    return this.store(request, async (tenant) =>
      this.ingestor.ingestBatch(tenant, await readBody(request)),
    );
  }

  @Post('imports')
  @HttpCode(200)
  @OfTenant()
  @Described(withoutParameters('Store a whole file of events: all or nothing'), 'Receipt')
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  importFile(@Req() request: TenantRequest): Promise<Receipt> {
    const body = streamBody(request, LIMITS.fileBytes);
    return this.store(request, (tenant) =>
      spooled(body, (file) => this.ingestor.ingestFile(tenant, file)),
    );
  }

  private async store(
    { params, query }: TenantRequest,
    ingest: (tenant: string) => Promise<Receipt>,
  ): Promise<Receipt> {
    refuseParameters(query);
    const receipt = await ingest(params.tenant);
    if (receipt.accepted > 0) this.projection.wake(params.tenant);
    return receipt;
  }
}
