import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import { FOLLOW_SPEC } from '@whocould/queries';
import type { FastifyReply } from 'fastify';
import { ApiTextRoute, RequireTenantScope } from '../docs/route.decorators';
import type { TenantRequest } from '../http/tenant-request';
import { ChangeStreamService } from './change-stream.service';

@ApiTags('Questions')
@Controller('v1/tenants/:tenant')
export class StreamController {
  constructor(private readonly streams: ChangeStreamService) {}

  @Get('changes/stream')
  @RequireTenantScope('read')
  @ApiHeader({
    name: 'Last-Event-ID',
    required: false,
    description: 'The cursor to resume from. It takes priority over `after`',
  })
  @ApiTextRoute(FOLLOW_SPEC, 'text/event-stream')
  followChanges(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.streams.serve(request, reply);
  }
}
