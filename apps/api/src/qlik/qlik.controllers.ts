import { Controller, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiParam, ApiTags } from '@nestjs/swagger';
import { badParameter, distinct, isJson } from '@whocould/domain';
import { Ingestor, LIMITS, type Outcome } from '@whocould/ingest';
import {
  assembleLists,
  assertQlikWebhook,
  type SavedPart,
  type SnapshotOutcome,
} from '@whocould/qlik';
import { parseSnapshotQuery, SNAPSHOT } from '@whocould/queries';
import { Needs, principalOf } from '../access/key.guard';
import { Runtime } from '../core.module';
import { Described, OfTenant, schemaNamed, withoutParameters } from '../docs/describe';
import { readBody, readJsonBody } from '../http/body';
import { onlyTenantOf, type TenantRequest } from '../http/tenant-request';
import { QlikService } from './qlik.service';

@ApiTags('Qlik')
@Controller('v1/tenants/:tenant/qlik')
export class SnapshotsController {
  constructor(private readonly qlik: QlikService) {}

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
    return this.qlik.snapshots.apply(request.params.tenant, assembleLists(parts), {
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
    private readonly runtime: Runtime,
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
    const { qlikTenant = tenant, qlikWebhookSecret } = this.runtime.settings;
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
