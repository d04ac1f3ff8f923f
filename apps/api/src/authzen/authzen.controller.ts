import { applyDecorators, Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiParam, ApiTags } from '@nestjs/swagger';
import { invalidParameterError } from '@whocould/domain';
import { RequireAccess } from '../auth/require-access.decorator';
import {
  ApiJsonRoute,
  RequireTenantScope,
  schemaRef,
  specWithoutParameters,
} from '../docs/route.decorators';
import { readJsonBody } from '../http/body';
import { tenantWithoutParameters, type TenantRequest } from '../http/tenant-request';
import { AuthzenService } from './authzen.service';

function AuthzenRoute(path: string, operationId: string): MethodDecorator {
  return applyDecorators(
    HttpCode(200),
    RequireTenantScope('read'),
    ApiJsonRoute(
      { ...specWithoutParameters(`AuthZEN ${path}`), operationId, hasPlainErrors: true },
      'AuthzenAnswer',
    ),
    ApiBody({ schema: schemaRef('AuthzenRequest') }),
  );
}

/** Discovery only repeats the address that was asked, so it needs no key. */
function DiscoveryRoute(operationId: string): MethodDecorator {
  return applyDecorators(
    RequireAccess('no-key'),
    ApiParam({ name: 'tenant', type: String }),
    ApiJsonRoute(
      { ...specWithoutParameters('AuthZEN discovery'), operationId },
      'AuthzenConfiguration',
    ),
  );
}

function readRequest(request: TenantRequest): Promise<unknown> {
  const type = request.headers['content-type'];
  if (type === undefined || /^application\/json\s*(;|$)/i.test(type)) return readJsonBody(request);
  throw invalidParameterError('Content-Type', 'must be application/json');
}

@ApiTags('AuthZEN')
@Controller()
export class AuthzenController {
  constructor(private readonly authzen: AuthzenService) {}

  @Post('v1/tenants/:tenant/access/v1/evaluation')
  @AuthzenRoute('evaluation', 'access_evaluation')
  async evaluate(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.evaluate(tenantWithoutParameters(request), await readRequest(request));
  }

  @Post('v1/tenants/:tenant/access/v1/evaluations')
  @AuthzenRoute('evaluations', 'access_evaluations')
  async evaluateAll(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.evaluateAll(tenantWithoutParameters(request), await readRequest(request));
  }

  @Post('v1/tenants/:tenant/access/v1/search/subject')
  @AuthzenRoute('search/subject', 'search_subject')
  async searchSubject(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.search(
      tenantWithoutParameters(request),
      'subject',
      await readRequest(request),
    );
  }

  @Post('v1/tenants/:tenant/access/v1/search/resource')
  @AuthzenRoute('search/resource', 'search_resource')
  async searchResource(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.search(
      tenantWithoutParameters(request),
      'resource',
      await readRequest(request),
    );
  }

  @Post('v1/tenants/:tenant/access/v1/search/action')
  @AuthzenRoute('search/action', 'search_action')
  async searchAction(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.search(
      tenantWithoutParameters(request),
      'action',
      await readRequest(request),
    );
  }

  @Get('.well-known/authzen-configuration/v1/tenants/:tenant')
  @DiscoveryRoute('discover_1')
  discover(@Req() request: TenantRequest): object {
    const base = `${request.protocol}://${request.host}/v1/tenants/${encodeURIComponent(tenantWithoutParameters(request))}`;
    return {
      policy_decision_point: base,
      access_evaluation_endpoint: `${base}/access/v1/evaluation`,
      access_evaluations_endpoint: `${base}/access/v1/evaluations`,
      search_subject_endpoint: `${base}/access/v1/search/subject`,
      search_resource_endpoint: `${base}/access/v1/search/resource`,
      search_action_endpoint: `${base}/access/v1/search/action`,
    };
  }

  /** The standard puts the well-known part first, but some clients append it. */
  @Get('v1/tenants/:tenant/.well-known/authzen-configuration')
  @DiscoveryRoute('discover_2')
  discoverByTenant(@Req() request: TenantRequest): object {
    return this.discover(request);
  }
}
