import { Controller, Get, Req, Res } from '@nestjs/common';
import { ApiHeader, ApiTags } from '@nestjs/swagger';
import { FOLLOW } from '@whocould/queries';
import type { FastifyReply } from 'fastify';
import { DescribedAsText, OfTenant } from '../docs/describe';
import type { TenantRequest } from '../http/tenant-request';
import { ChangeStreams } from './change-streams';

@ApiTags('Questions')
@Controller('v1/tenants/:tenant')
export class StreamController {
  constructor(private readonly streams: ChangeStreams) {}

  @Get('changes/stream')
  @OfTenant('read')
  @ApiHeader({
    name: 'Last-Event-ID',
    required: false,
    description: 'As `after`, which it outweighs',
  })
  @DescribedAsText(FOLLOW, 'text/event-stream')
  followChanges(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.streams.serve(request, reply);
  }
}
