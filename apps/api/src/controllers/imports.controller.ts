import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import { Ingestor, LIMITS, type Outcome, spooled } from '@whocould/ingest';
import {
  ADOPT,
  IMPORT,
  parseAdoptQuery,
  parseImportQuery,
  RETRACT,
  type Retracted,
} from '@whocould/queries';
import { Retractor } from '@whocould/reports';
import { principalOf } from '../auth/key.guard';
import { Described, OfTenant } from '../docs/describe';
import { readBody, streamBody } from '../http/body';
import { isForm, readFiles } from '../http/form';
import type { TenantRequest } from '../http/tenant-request';

const FILE = { type: 'string', format: 'binary' };

@ApiTags('Imports')
@Controller('v1/tenants/:tenant')
export class ImportsController {
  constructor(
    private readonly ingestor: Ingestor,
    private readonly retractor: Retractor,
  ) {}

  @Post('imports')
  @HttpCode(200)
  @OfTenant('ingest')
  @Described(IMPORT, 'Receipt')
  @ApiConsumes('application/octet-stream', 'multipart/form-data')
  @ApiBody({ schema: FILE, description: 'The file. The several files of a list go as a form' })
  async importFile(@Req() request: TenantRequest): Promise<Outcome> {
    const { tenant } = request.params;
    const options = { ...parseImportQuery(request.query), sender: principalOf(request).id };
    if (options.list !== undefined && isForm(request)) {
      return this.ingestor.ingestList(tenant, await readFiles(request), options);
    }
    return spooled(streamBody(request, LIMITS.fileBytes), (read) =>
      this.ingestor.ingestFile(tenant, read, options),
    );
  }

  @Post('retractions')
  @HttpCode(200)
  @OfTenant('admin')
  @Described(RETRACT, 'Retracted')
  retract(@Req() request: TenantRequest): Promise<Retracted> {
    return this.retractor.run(request.params.tenant, request.query, principalOf(request).id);
  }

  @Post('policy')
  @HttpCode(200)
  @OfTenant('ingest')
  @Described(ADOPT, 'Receipt')
  @ApiConsumes('application/json', 'application/yaml')
  @ApiBody({ schema: FILE })
  async adoptPolicy(@Req() request: TenantRequest): Promise<Outcome> {
    const options = { ...parseAdoptQuery(request.query), sender: principalOf(request).id };
    return this.ingestor.adoptPolicy(request.params.tenant, [await readBody(request)], options);
  }
}
