import { Controller, Get, HttpCode, Param, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { type CreatedKey, type KeyDetails, Keys } from '@whocould/access';
import { Described, schemaNamed, withoutParameters } from '../docs/describe';
import { readJsonBody } from '../http/body';
import { refuseParameters, type TenantRequest } from '../http/tenant-request';
import { Needs, principalOf } from './key.guard';

@ApiTags('Keys')
@Controller('v1/keys')
export class KeysController {
  constructor(private readonly keys: Keys) {}

  @Post()
  @HttpCode(200)
  @Needs('admin')
  @Described(withoutParameters('Make a key. It is shown only in this answer'), 'Key')
  @ApiBody({ schema: schemaNamed('KeyWish') })
  async createKey(@Req() request: TenantRequest): Promise<CreatedKey> {
    refuseParameters(request.query);
    return this.keys.create(await readJsonBody(request), principalOf(request).id);
  }

  @Get()
  @Needs('admin')
  @Described(withoutParameters('All keys, revoked ones too'), 'Keys')
  listKeys(@Req() { query }: TenantRequest): Promise<{ items: KeyDetails[] }> {
    refuseParameters(query);
    return this.keys.list();
  }

  @Post(':id/revoke')
  @HttpCode(200)
  @Needs('admin')
  @Described(withoutParameters('Revoke a key, and end its streams'), 'Key')
  revokeKey(@Param('id') id: string, @Req() { query }: TenantRequest): Promise<KeyDetails> {
    refuseParameters(query);
    return this.keys.revoke(id);
  }
}
