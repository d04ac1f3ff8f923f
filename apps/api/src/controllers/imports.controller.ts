import { Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import {
  IngestService,
  type SavedMapping,
  SavedMappingsService,
  LIMITS,
  type IngestResult,
  withSpooledFile,
} from '@whocould/ingest';
import {
  ADOPT_SPEC,
  IMPORT_SPEC,
  parseAdoptQuery,
  parseImportQuery,
  RETRACT_SPEC,
  type RetractionResponse,
} from '@whocould/queries';
import { FileImportService, type ImportResult, RetractionService } from '@whocould/reports';
import { principalOf, senderOf } from '../auth/key.guard';
import { ApiJsonRoute, RequireTenantScope, specWithoutParameters } from '../docs/route.decorators';
import { readBody, streamBody } from '../http/body';
import { isMultipart, readMultipartFiles } from '../http/multipart';
import { type TenantRequest, tenantWithoutParameters } from '../http/tenant-request';

const FILE_BODY_SCHEMA = { type: 'string', format: 'binary' };

@ApiTags('Imports')
@Controller('v1/tenants/:tenant')
export class ImportsController {
  constructor(
    private readonly ingestor: IngestService,
    private readonly importer: FileImportService,
    private readonly mappings: SavedMappingsService,
    private readonly retractor: RetractionService,
  ) {}

  @Post('imports')
  @HttpCode(200)
  @RequireTenantScope('ingest')
  @ApiJsonRoute(IMPORT_SPEC, 'Receipt')
  @ApiConsumes('application/octet-stream', 'multipart/form-data')
  @ApiBody({
    schema: FILE_BODY_SCHEMA,
    description: 'The file. The several files of a list go as a form',
  })
  async importFile(@Req() request: TenantRequest): Promise<ImportResult> {
    const { params, query } = request;
    const by = senderOf(request);
    if (parseImportQuery(query).list !== undefined && isMultipart(request))
      return this.importer.importList(params.tenant, await readMultipartFiles(request), query, by);
    return withSpooledFile(streamBody(request, LIMITS.fileBytes), (read) =>
      this.importer.importFile(params.tenant, read, query, by),
    );
  }

  @Get('mappings')
  @RequireTenantScope('read')
  @ApiJsonRoute(specWithoutParameters('List the saved ways of reading spreadsheets'), 'Mappings')
  async listMappings(@Req() request: TenantRequest): Promise<{ items: SavedMapping[] }> {
    return { items: await this.mappings.list(tenantWithoutParameters(request)) };
  }

  @Post('retractions')
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ApiJsonRoute(RETRACT_SPEC, 'Retracted')
  retract(@Req() request: TenantRequest): Promise<RetractionResponse> {
    return this.retractor.run(request.params.tenant, request.query, principalOf(request).id);
  }

  @Post('policy')
  @HttpCode(200)
  @RequireTenantScope('ingest')
  @ApiJsonRoute(ADOPT_SPEC, 'Receipt')
  @ApiConsumes('application/json', 'application/yaml')
  @ApiBody({ schema: FILE_BODY_SCHEMA })
  async adoptPolicy(@Req() request: TenantRequest): Promise<IngestResult> {
    const options = { ...parseAdoptQuery(request.query), sender: principalOf(request).id };
    return this.ingestor.adoptPolicy(request.params.tenant, [await readBody(request)], options);
  }
}
