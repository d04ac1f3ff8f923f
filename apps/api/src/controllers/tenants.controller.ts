import { Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { reaches } from '@whocould/auth';
import { ProjectionRunner, type Rebuilt } from '@whocould/projection';
import { Tenants, type TenantsAnswer } from '@whocould/queries';
import { Needs, principalOf } from '../auth/key.guard';
import { Described, OfTenant, withoutParameters } from '../docs/describe';
import { onlyTenantOf, refuseParameters, type TenantRequest } from '../http/tenant-request';

@ApiTags('Tenants')
@Controller('v1/tenants')
export class TenantsController {
  constructor(
    private readonly tenants: Tenants,
    private readonly projection: ProjectionRunner,
  ) {}

  @Get()
  @Needs('any-key')
  @Described(withoutParameters('The tenants of this key, each with the end of its log'), 'Tenants')
  async listTenants(@Req() request: TenantRequest): Promise<TenantsAnswer> {
    refuseParameters(request.query);
    return {
      items: (await this.tenants.list()).items.filter(({ tenant }) =>
        reaches(principalOf(request), tenant),
      ),
    };
  }

  @Post(':tenant/rebuild')
  @HttpCode(200)
  @OfTenant('admin')
  @Described(withoutParameters('Work the views out again from the log'), 'Rebuilt')
  async rebuild(@Req() request: TenantRequest): Promise<Rebuilt> {
    const tenant = onlyTenantOf(request);
    await this.tenants.headOf(tenant);
    return this.projection.rebuild(tenant);
  }
}
