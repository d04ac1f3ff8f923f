import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiParam, ApiTags } from '@nestjs/swagger';
import { InjectSettings, type Settings } from '@whocould/config';
import { badParameter, distinct, isJson } from '@whocould/domain';
import { Ingestor, LIMITS, type Outcome } from '@whocould/ingest';
import {
  assembleLists,
  assertQlikWebhook,
  type SavedPart,
  type SnapshotOutcome,
  Snapshots,
} from '@whocould/qlik';
import { parseSnapshotQuery, SNAPSHOT } from '@whocould/queries';
import { Needs, principalOf } from '../auth/key.guard';
import { Described, OfTenant, schemaNamed, withoutParameters } from '../docs/describe';
import { readBody, readJsonBody } from '../http/body';
import { onlyTenantOf, type TenantRequest } from '../http/tenant-request';

@ApiTags('Qlik')
@Controller('v1/tenants/:tenant/qlik')
export class SnapshotsController {
  constructor(private readonly snapshots: Snapshots) {}

  @Post('snapshots')
  @HttpCode(200)
  @OfTenant('ingest')
  @Described(SNAPSHOT, 'SnapshotOutcome')
  @ApiBody({ schema: schemaNamed('SavedLists') })
  async importSnapshot(@Req() request: TenantRequest): Promise<SnapshotOutcome> {
    const options = parseSnapshotQuery(request.query);
    const parts = await readJsonBody(request, LIMITS.pageCharacters, LIMITS.pageValues);
    if (!Array.isArray(parts) || !parts.every(isSavedPart))
      throw badParameter('body', 'must be a list of {name, content}');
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
    private readonly ingestor: Ingestor,
  ) {}

  @Post('webhook')
  @HttpCode(200)
  @Needs('no-key')
  @ApiParam({ name: 'tenant', type: String })
  @ApiHeader({ name: 'Qlik-Signature', required: true })
  @Described(withoutParameters('Take an event from a signed Qlik webhook'), 'Receipt')
  async receiveWebhook(@Req() request: TenantRequest): Promise<Outcome> {
    const [tenant, body] = [onlyTenantOf(request), await readBody(request, LIMITS.eventCharacters)];
    const { qlikTenant = tenant, qlikWebhookSecret } = this.settings;
    assertQlikWebhook(
      body,
      request.headers['qlik-signature'],
      qlikTenant === tenant ? qlikWebhookSecret : undefined,
    );
    return this.ingestor.ingestBatch(tenant, body, 'qlik-webhook');
  }
}

function isSavedPart(part: unknown): part is SavedPart {
  return isJson(part) && typeof part.name === 'string';
}
