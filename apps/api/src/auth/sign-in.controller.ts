import { Controller, Get, Req } from '@nestjs/common';
import { ApiParam, ApiTags } from '@nestjs/swagger';
import { canAccessTenant, wrongTenantError } from '@whocould/auth';
import { ApiJsonRoute, specWithoutParameters } from '../docs/route.decorators';
import {
  assertNoParameters,
  type TenantRequest,
  tenantWithoutParameters,
} from '../http/tenant-request';
import { type Caller, CallerService } from './caller.service';
import { principalOf } from './key.guard';
import { RequireAccess } from './require-access.decorator';
import { type SignInOptions, SignInService } from './sign-in.service';

@ApiTags('Keys')
@Controller('v1')
export class SignInController {
  constructor(
    private readonly signIn: SignInService,
    private readonly callers: CallerService,
  ) {}

  @Get('sign-in')
  @RequireAccess('no-key')
  @ApiJsonRoute(specWithoutParameters('How a browser can sign in'), 'SignIn')
  signInOptions(@Req() { query }: TenantRequest): Promise<SignInOptions> {
    assertNoParameters(query);
    return this.signIn.options();
  }

  @Get('tenants/:tenant/me')
  @RequireAccess('any-key')
  @ApiParam({ name: 'tenant', type: String })
  @ApiJsonRoute(
    specWithoutParameters("The caller's scopes in this tenant, and which of its users they are"),
    'Caller',
  )
  async me(@Req() request: TenantRequest): Promise<Caller> {
    const tenant = tenantWithoutParameters(request);
    if (!canAccessTenant(principalOf(request), tenant)) throw wrongTenantError(tenant);
    return this.callers.of(request);
  }
}
