import { Controller, Get, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { QuarantineService, type QuarantineItem, type QuarantinePage } from '@whocould/ingest';
import {
  validateParameters,
  parseItemId,
  parseQuarantineQuery,
  QUARANTINE_SPEC,
  type QuestionSpec,
  type RawParameters,
} from '@whocould/queries';
import type { FastifyRequest } from 'fastify';
import { principalOf } from '../auth/key.guard';
import { RequireAccess } from '../auth/require-access.decorator';
import { ApiJsonRoute, schemaRef, specWithoutParameters } from '../docs/route.decorators';
import { readBody } from '../http/body';
import { assertNoParameters } from '../http/tenant-request';

const RETRY_SPEC: QuestionSpec = {
  summary:
    'Try a message again, or store the body in its place. `tenant` is for one that names none',
  required: [],
  optional: ['tenant'],
};

/** These routes have no tenant in their path, because a broken message may not name one. */
@ApiTags('Quarantine')
@Controller('v1/quarantine')
export class QuarantineController {
  constructor(private readonly quarantine: QuarantineService) {}

  @Get()
  @RequireAccess('admin')
  @ApiJsonRoute(QUARANTINE_SPEC, 'QuarantinePage')
  listQuarantine(@Query() query: RawParameters): Promise<QuarantinePage> {
    return this.quarantine.list(...parseQuarantineQuery(query));
  }

  @Post(':id/retry')
  @HttpCode(200)
  @RequireAccess('admin')
  @ApiJsonRoute(RETRY_SPEC, 'QuarantineItem')
  @ApiBody({ required: false, schema: schemaRef('Event') })
  async retry(
    @Param('id') id: string,
    @Query() query: RawParameters,
    @Req() request: FastifyRequest,
  ): Promise<QuarantineItem> {
    const { tenant } = validateParameters(RETRY_SPEC, query);
    const body = await readBody(request);
    return this.quarantine.retry(parseItemId(id), {
      tenant,
      sender: principalOf(request).id,
      replacement: body.length > 0 ? body : undefined,
    });
  }

  @Post(':id/dismiss')
  @HttpCode(200)
  @RequireAccess('admin')
  @ApiJsonRoute(specWithoutParameters('Give a message up. It stays on record'), 'QuarantineItem')
  dismiss(@Param('id') id: string, @Query() query: RawParameters): Promise<QuarantineItem> {
    assertNoParameters(query);
    return this.quarantine.dismiss(parseItemId(id));
  }
}
