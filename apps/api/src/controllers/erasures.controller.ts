import { Body, Controller, HttpCode, Post, Req, UseInterceptors } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { EraseDto, type ErasureResponse, ErasureService } from '@whocould/erasure';
import { DtoPipe } from '@whocould/validation';
import { principalOf } from '../auth/key.guard';
import {
  ApiJsonRoute,
  RequireTenantScope,
  schemaRef,
  specWithoutParameters,
} from '../docs/route.decorators';
import { JsonBodyInterceptor } from '../http/json-body.interceptor';
import { assertNoParameters, type TenantRequest } from '../http/tenant-request';

@ApiTags('Erasure')
@Controller('v1/tenants/:tenant')
export class ErasuresController {
  constructor(private readonly erasures: ErasureService) {}

  /** The person is named in the body, since proxies log addresses. */
  @Post('erasures')
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ApiJsonRoute(
    specWithoutParameters("Erase a person's names, emails and subjects. It cannot be undone"),
    'Erased',
  )
  @ApiBody({ schema: schemaRef('Erase') })
  @UseInterceptors(JsonBodyInterceptor)
  erase(@Body(DtoPipe) body: EraseDto, @Req() request: TenantRequest): Promise<ErasureResponse> {
    assertNoParameters(request.query);
    return this.erasures.erase(request.params.tenant, body, principalOf(request).id);
  }
}
