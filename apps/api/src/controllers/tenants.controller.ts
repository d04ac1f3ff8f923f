import { Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { canAccessTenant } from '@whocould/auth';
import { ProjectionRunner, type RebuildResult } from '@whocould/projection';
import { TenantsService, type TenantsResponse } from '@whocould/queries';
import { principalOf } from '../auth/key.guard';
import { RequireAccess } from '../auth/require-access.decorator';
import { ApiJsonRoute, RequireTenantScope, specWithoutParameters } from '../docs/route.decorators';
import {
  tenantWithoutParameters,
  assertNoParameters,
  type TenantRequest,
} from '../http/tenant-request';

@ApiTags('Tenants')
@Controller('v1/tenants')
export class TenantsController {
  constructor(
    private readonly tenants: TenantsService,
    private readonly projection: ProjectionRunner,
  ) {}

  @Get()
  @RequireAccess('any-key')
  @ApiJsonRoute(
    specWithoutParameters('The tenants of this key, each with the end of its log'),
    'Tenants',
  )
  async listTenants(@Req() request: TenantRequest): Promise<TenantsResponse> {
    assertNoParameters(request.query);
    return {
      items: (await this.tenants.list()).items.filter(({ tenant }) =>
        canAccessTenant(principalOf(request), tenant),
      ),
    };
  }

  @Post(':tenant/rebuild')
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ApiJsonRoute(specWithoutParameters('Work the views out again from the log'), 'Rebuilt')
  async rebuild(@Req() request: TenantRequest): Promise<RebuildResult> {
    const tenant = tenantWithoutParameters(request);
    await this.tenants.requireHead(tenant);
    return this.projection.rebuild(tenant);
  }
}
