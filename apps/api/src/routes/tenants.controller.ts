import { Controller, Get, HttpCode, Post, Query, Req } from '@nestjs/common';
import { ApiBearerAuth, ApiTags } from '@nestjs/swagger';
import type { Rebuilt } from '@whocould/projection';
import { type RawParameters, Tenants, type TenantsAnswer } from '@whocould/queries';
import { Described, OfTenant, withoutParameters } from '../docs/describe';
import { onlyTenantOf, refuseParameters, type TenantRequest } from '../http/tenant-request';
import { ProjectionService } from '../projection.service';

@ApiTags('Tenants')
@Controller('v1/tenants')
export class TenantsController {
  constructor(
    private readonly tenants: Tenants,
    private readonly projection: ProjectionService,
  ) {}

  @Get()
  @ApiBearerAuth()
  @Described(withoutParameters('The tenants, each with the end of its log'), 'Tenants')
  listTenants(@Query() query: RawParameters): Promise<TenantsAnswer> {
    refuseParameters(query);
    return this.tenants.list();
  }

  @Post(':tenant/rebuild')
  @HttpCode(200)
  @OfTenant()
  @Described(withoutParameters('Work the views out again from the log'), 'Rebuilt')
  async rebuild(@Req() request: TenantRequest): Promise<Rebuilt> {
    const tenant = onlyTenantOf(request);
    await this.tenants.headOf(tenant);
    return this.projection.rebuild(tenant);
  }
}
