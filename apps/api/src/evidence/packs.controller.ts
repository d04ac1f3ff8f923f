import { Controller, Get, Req } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { type Pack, PackService } from '@whocould/evidence';
import type { PackableQuestion } from '@whocould/queries';
import { principalOf } from '../auth/key.guard';
import { PackRoute } from '../docs/route.decorators';
import type { TenantRequest } from '../http/tenant-request';

@ApiTags('Evidence')
@Controller('v1/tenants/:tenant/packs')
export class PacksController {
  constructor(private readonly packs: PackService) {}

  @Get('check')
  @PackRoute('check')
  check(@Req() request: TenantRequest): Promise<Pack> {
    return this.make('check', request);
  }

  @Get('why')
  @PackRoute('why')
  why(@Req() request: TenantRequest): Promise<Pack> {
    return this.make('why', request);
  }

  @Get('what')
  @PackRoute('what')
  what(@Req() request: TenantRequest): Promise<Pack> {
    return this.make('what', request);
  }

  @Get('who')
  @PackRoute('who')
  who(@Req() request: TenantRequest): Promise<Pack> {
    return this.make('who', request);
  }

  @Get('where')
  @PackRoute('where')
  where(@Req() request: TenantRequest): Promise<Pack> {
    return this.make('where', request);
  }

  @Get('when')
  @PackRoute('when')
  when(@Req() request: TenantRequest): Promise<Pack> {
    return this.make('when', request);
  }

  private make(name: PackableQuestion, request: TenantRequest): Promise<Pack> {
    return this.packs.create(request.params.tenant, name, request.query, principalOf(request).id);
  }
}
