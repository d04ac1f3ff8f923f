import {
  Body,
  Controller,
  Delete,
  Get,
  HttpCode,
  Param,
  Post,
  Req,
  UseInterceptors,
} from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { DtoPipe } from '@whocould/validation';
import {
  type CreatedWebhook,
  CreateWebhookDto,
  type WebhookDetails,
  type WebhookList,
  WebhookService,
  type WebhookTestResult,
} from '@whocould/webhooks';
import { principalOf } from '../auth/key.guard';
import {
  ApiJsonRoute,
  RequireTenantScope,
  schemaRef,
  specWithoutParameters,
} from '../docs/route.decorators';
import { JsonBodyInterceptor } from '../http/json-body.interceptor';
import { type TenantRequest, tenantWithoutParameters } from '../http/tenant-request';

@ApiTags('Webhooks')
@Controller('v1/tenants/:tenant/webhooks')
export class WebhooksController {
  constructor(private readonly webhooks: WebhookService) {}

  @Post()
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ApiJsonRoute(
    specWithoutParameters('Have each change from now on posted to an address'),
    'CreatedWebhook',
  )
  @ApiBody({ schema: schemaRef('NewWebhook') })
  @UseInterceptors(JsonBodyInterceptor)
  createWebhook(
    @Body(DtoPipe) webhook: CreateWebhookDto,
    @Req() request: TenantRequest,
  ): Promise<CreatedWebhook> {
    return this.webhooks.create(tenantWithoutParameters(request), webhook, principalOf(request).id);
  }

  @Get()
  @RequireTenantScope('admin')
  @ApiJsonRoute(
    specWithoutParameters('The webhooks, and how their deliveries are going'),
    'Webhooks',
  )
  listWebhooks(@Req() request: TenantRequest): Promise<WebhookList> {
    return this.webhooks.list(tenantWithoutParameters(request));
  }

  @Post(':id/test')
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ApiJsonRoute(
    specWithoutParameters('Send a test message, and say whether it arrived'),
    'WebhookTest',
  )
  testWebhook(@Param('id') id: string, @Req() request: TenantRequest): Promise<WebhookTestResult> {
    return this.webhooks.test(tenantWithoutParameters(request), id);
  }

  @Delete(':id')
  @RequireTenantScope('admin')
  @ApiJsonRoute(
    specWithoutParameters('Delete a webhook, and drop what it has not been sent'),
    'Webhook',
  )
  deleteWebhook(@Param('id') id: string, @Req() request: TenantRequest): Promise<WebhookDetails> {
    return this.webhooks.delete(tenantWithoutParameters(request), id);
  }
}
