import { applyDecorators, Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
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
    ApiJsonRoute({ ...specWithoutParameters(`AuthZEN ${path}`), operationId }, 'AuthzenAnswer'),
    ApiBody({ schema: schemaRef('AuthzenRequest') }),
  );
}

function DiscoveryRoute(operationId: string): MethodDecorator {
  return applyDecorators(
    RequireTenantScope('read'),
    ApiJsonRoute(
      { ...specWithoutParameters('AuthZEN discovery'), operationId },
      'AuthzenConfiguration',
    ),
  );
}

@ApiTags('AuthZEN')
@Controller()
export class AuthzenController {
  constructor(private readonly authzen: AuthzenService) {}

  @Post('v1/tenants/:tenant/access/v1/evaluation')
  @AuthzenRoute('evaluation', 'access_evaluation')
  async evaluate(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.evaluate(tenantWithoutParameters(request), await readJsonBody(request));
  }

  @Post('v1/tenants/:tenant/access/v1/evaluations')
  @AuthzenRoute('evaluations', 'access_evaluations')
  async evaluateAll(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.evaluateAll(tenantWithoutParameters(request), await readJsonBody(request));
  }

  @Post('v1/tenants/:tenant/access/v1/search/subject')
  @AuthzenRoute('search/subject', 'search_subject')
  async searchSubject(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.search(
      tenantWithoutParameters(request),
      'subject',
      await readJsonBody(request),
    );
  }

  @Post('v1/tenants/:tenant/access/v1/search/resource')
  @AuthzenRoute('search/resource', 'search_resource')
  async searchResource(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.search(
      tenantWithoutParameters(request),
      'resource',
      await readJsonBody(request),
    );
  }

  @Post('v1/tenants/:tenant/access/v1/search/action')
  @AuthzenRoute('search/action', 'search_action')
  async searchAction(@Req() request: TenantRequest): Promise<object> {
    return this.authzen.search(
      tenantWithoutParameters(request),
      'action',
      await readJsonBody(request),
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
