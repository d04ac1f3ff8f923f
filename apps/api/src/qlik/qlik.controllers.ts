import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiParam, ApiTags } from '@nestjs/swagger';
import { InjectSettings, type Settings } from '@whocould/config';
import { invalidParameterError, distinct, isJsonObject } from '@whocould/domain';
import { IngestService, LIMITS, type IngestResult } from '@whocould/ingest';
import {
  assembleLists,
  assertQlikWebhook,
  type SavedListPart,
  type QlikSnapshotResult,
  QlikSnapshotService,
} from '@whocould/qlik';
import { parseSnapshotQuery, SNAPSHOT_SPEC } from '@whocould/queries';
import { principalOf } from '../auth/key.guard';
import { RequireAccess } from '../auth/require-access.decorator';
import {
  ApiJsonRoute,
  RequireTenantScope,
  schemaRef,
  specWithoutParameters,
} from '../docs/route.decorators';
import { readBody, readJsonBody } from '../http/body';
import { tenantWithoutParameters, type TenantRequest } from '../http/tenant-request';

@ApiTags('Qlik')
@Controller('v1/tenants/:tenant/qlik')
export class SnapshotsController {
  constructor(private readonly snapshots: QlikSnapshotService) {}

  @Post('snapshots')
  @HttpCode(200)
  @RequireTenantScope('ingest')
  @ApiJsonRoute(SNAPSHOT_SPEC, 'SnapshotOutcome')
  @ApiBody({ schema: schemaRef('SavedLists') })
  async importSnapshot(@Req() request: TenantRequest): Promise<QlikSnapshotResult> {
    const options = parseSnapshotQuery(request.query);
    const parts = await readJsonBody(request, LIMITS.pageCharacters, LIMITS.pageValues);
    if (!Array.isArray(parts) || !parts.every(isSavedPart))
      throw invalidParameterError('body', 'must be a list of {name, content}');
    return this.snapshots.apply(request.params.tenant, assembleLists(parts), {
      ...options,
      files: distinct(parts.map(({ name }) => name)),
      sender: principalOf(request).id,
    });
  }
}

/** Qlik cannot send a key. It signs the body instead. */
@ApiTags('Qlik')
@Controller('v1/tenants/:tenant/qlik')
export class WebhookController {
  constructor(
    @InjectSettings() private readonly settings: Settings,
    private readonly ingestor: IngestService,
  ) {}

  @Post('webhook')
  @HttpCode(200)
  @RequireAccess('no-key')
  @ApiParam({ name: 'tenant', type: String })
  @ApiHeader({ name: 'Qlik-Signature', required: true })
  @ApiJsonRoute(specWithoutParameters('Take an event from a signed Qlik webhook'), 'Receipt')
  async receiveWebhook(@Req() request: TenantRequest): Promise<IngestResult> {
    const tenant = tenantWithoutParameters(request);
    const body = await readBody(request, LIMITS.eventCharacters);
    const { qlikTenant = tenant, qlikWebhookSecret } = this.settings;
    assertQlikWebhook(
      body,
      request.headers['qlik-signature'],
      qlikTenant === tenant ? qlikWebhookSecret : undefined,
    );
    return this.ingestor.ingestBatch(tenant, body, 'qlik-webhook');
  }
}

function isSavedPart(part: unknown): part is SavedListPart {
  return isJsonObject(part) && typeof part.name === 'string';
}
