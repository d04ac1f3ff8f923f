import { Controller, Get, Req } from '@nestjs/common';
import { ApiParam, ApiTags } from '@nestjs/swagger';
import { type AuthScope, canAccessTenant, SCOPES, wrongTenantError } from '@whocould/auth';
import { type IdentifiedUser, identifyUser, SnapshotService } from '@whocould/queries';
import { Store } from '@whocould/storage';
import { ApiJsonRoute, specWithoutParameters } from '../docs/route.decorators';
import {
  assertNoParameters,
  type TenantRequest,
  tenantWithoutParameters,
} from '../http/tenant-request';
import { callerHas, principalOf, RequireAccess } from './key.guard';
import { type SignInOptions, SignInService } from './sign-in.service';

interface Caller {
  readonly id: string;
  readonly scopes: AuthScope[];
  readonly user: IdentifiedUser | null;
}

@ApiTags('Keys')
@Controller('v1')
export class SignInController {
  constructor(
    private readonly signIn: SignInService,
    private readonly snapshots: SnapshotService,
    private readonly store: Store,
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
    const principal = principalOf(request);
    const { id, identity } = principal;
    if (!canAccessTenant(principal, tenant)) throw wrongTenantError(tenant);
    const user =
      identity &&
      (await this.snapshots.read(tenant, {}, (snapshot) =>
        identifyUser(snapshot, identity, this.store.clock() as number),
      ));
    return { id, scopes: SCOPES.filter((scope) => callerHas(scope, request)), user: user ?? null };
  }
}
