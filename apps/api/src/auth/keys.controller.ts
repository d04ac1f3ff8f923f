import { Body, Controller, Get, HttpCode, Param, Post, Req, UseInterceptors } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { type CreatedKey, CreateKeyDto, type KeyDetails, KeyService } from '@whocould/auth';
import { DtoPipe } from '@whocould/validation';
import { ApiJsonRoute, schemaRef, specWithoutParameters } from '../docs/route.decorators';
import { JsonBodyInterceptor } from '../http/json-body.interceptor';
import { assertNoParameters, type TenantRequest } from '../http/tenant-request';
import { principalOf } from './key.guard';
import { RequireAccess } from './require-access.decorator';

@ApiTags('Keys')
@Controller('v1/keys')
export class KeysController {
  constructor(private readonly keys: KeyService) {}

  @Post()
  @HttpCode(200)
  @RequireAccess('admin')
  @ApiJsonRoute(specWithoutParameters('Make a key. It is shown only in this answer'), 'Key')
  @ApiBody({ schema: schemaRef('KeyWish') })
  @UseInterceptors(JsonBodyInterceptor)
  createKey(@Body(DtoPipe) key: CreateKeyDto, @Req() request: TenantRequest): Promise<CreatedKey> {
    assertNoParameters(request.query);
    return this.keys.create(key, principalOf(request).id);
  }

  @Get()
  @RequireAccess('admin')
  @ApiJsonRoute(specWithoutParameters('All keys, revoked ones too'), 'Keys')
  listKeys(@Req() { query }: TenantRequest): Promise<{ items: KeyDetails[] }> {
    assertNoParameters(query);
    return this.keys.list();
  }

  @Post(':id/revoke')
  @HttpCode(200)
  @RequireAccess('admin')
  @ApiJsonRoute(specWithoutParameters('Revoke a key, and end its streams'), 'Key')
  revokeKey(@Param('id') id: string, @Req() { query }: TenantRequest): Promise<KeyDetails> {
    assertNoParameters(query);
    return this.keys.revoke(id);
  }
}
