import { Body, Controller, Get, HttpCode, Param, Post, Req, UseInterceptors } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { type CreatedKey, CreateKeyDto, type KeyDetails, Keys } from '@whocould/auth';
import { DtoPipe } from '@whocould/validation';
import { Described, schemaNamed, withoutParameters } from '../docs/describe';
import { JsonBodyInterceptor } from '../http/json-body.interceptor';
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
  @UseInterceptors(JsonBodyInterceptor)
  createKey(@Body(DtoPipe) key: CreateKeyDto, @Req() request: TenantRequest): Promise<CreatedKey> {
    refuseParameters(request.query);
    return this.keys.create(key, principalOf(request).id);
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
