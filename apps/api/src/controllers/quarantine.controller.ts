import { Controller, Get, HttpCode, Param, Post, Query, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Quarantine, type QuarantineItem, type QuarantinePage } from '@whocould/ingest';
import {
  checkedTexts,
  parseItemId,
  parseQuarantineQuery,
  QUARANTINE,
  type QuestionSpec,
  type RawParameters,
} from '@whocould/queries';
import type { FastifyRequest } from 'fastify';
import { Needs, principalOf } from '../auth/key.guard';
import { Described, schemaNamed, withoutParameters } from '../docs/describe';
import { readBody } from '../http/body';
import { refuseParameters } from '../http/tenant-request';

const RETRY: QuestionSpec = {
  summary:
    'Try a message again, or store the body in its place. `tenant` is for one that names none',
  required: [],
  optional: ['tenant'],
};

/** Not under a tenant, since a broken message may name none. */
@ApiTags('Quarantine')
@Controller('v1/quarantine')
export class QuarantineController {
  constructor(private readonly quarantine: Quarantine) {}

  @Get()
  @Needs('admin')
  @Described(QUARANTINE, 'QuarantinePage')
  listQuarantine(@Query() query: RawParameters): Promise<QuarantinePage> {
    return this.quarantine.list(...parseQuarantineQuery(query));
  }

  @Post(':id/retry')
  @HttpCode(200)
  @Needs('admin')
  @Described(RETRY, 'QuarantineItem')
  @ApiBody({ required: false, schema: schemaNamed('Event') })
  async retry(
    @Param('id') id: string,
    @Query() query: RawParameters,
    @Req() request: FastifyRequest,
  ): Promise<QuarantineItem> {
    const [{ tenant }, body] = [checkedTexts(RETRY, query), await readBody(request)];
    return this.quarantine.retry(parseItemId(id), {
      tenant,
      sender: principalOf(request).id,
      replacement: body.length > 0 ? body : undefined,
    });
  }

  @Post(':id/dismiss')
  @HttpCode(200)
  @Needs('admin')
  @Described(withoutParameters('Give a message up. It stays on record'), 'QuarantineItem')
  dismiss(@Param('id') id: string, @Query() query: RawParameters): Promise<QuarantineItem> {
    refuseParameters(query);
    return this.quarantine.dismiss(parseItemId(id));
  }
}
