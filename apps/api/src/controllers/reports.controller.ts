import { Body, Controller, Get, HttpCode, Post, Req, Res, UseInterceptors } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiTags } from '@nestjs/swagger';
import {
  type ReportName,
  RUNS_SPEC,
  SIMULATE_SPEC,
  type SimulationResponse,
} from '@whocould/queries';
import {
  DutyRuleDto,
  DutyRulesPipe,
  type ReportRequest,
  ReportService,
  type ReportRunsPage,
  SimulationService,
} from '@whocould/reports';
import type { FastifyReply } from 'fastify';
import { principalOf } from '../auth/key.guard';
import { ApiJsonRoute, RequireTenantScope, ReportRoute, schemaRef } from '../docs/route.decorators';
import { readBody } from '../http/body';
import { DownloadService } from '../http/download.service';
import { JsonBodyInterceptor } from '../http/json-body.interceptor';
import type { TenantRequest } from '../http/tenant-request';

@ApiTags('Reports')
@Controller('v1/tenants/:tenant')
export class ReportsController {
  constructor(
    private readonly reporter: ReportService,
    private readonly simulator: SimulationService,
    private readonly downloads: DownloadService,
  ) {}

  @Get('reports/runs')
  @RequireTenantScope('read')
  @ApiJsonRoute(RUNS_SPEC, 'Runs')
  listRuns(@Req() { params, query }: TenantRequest): Promise<ReportRunsPage> {
    return this.reporter.runs(params.tenant, query);
  }

  @Post('simulate')
  @HttpCode(200)
  @RequireTenantScope('read')
  @ApiJsonRoute(SIMULATE_SPEC, 'Simulation')
  @ApiBody({ schema: { type: 'array', items: schemaRef('Event') } })
  async simulate(@Req() request: TenantRequest): Promise<SimulationResponse> {
    return this.simulator.run(request.params.tenant, request.query, await readBody(request));
  }

  @Get('reports/access-review')
  @ReportRoute('access-review')
  accessReview(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('access-review', request, reply);
  }

  @Get('reports/joiners-movers-leavers')
  @ReportRoute('joiners-movers-leavers')
  joinersMoversLeavers(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('joiners-movers-leavers', request, reply);
  }

  @Get('reports/privileged-access')
  @ReportRoute('privileged-access')
  privilegedAccess(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('privileged-access', request, reply);
  }

  @Get('reports/separation-of-duties')
  @ReportRoute('separation-of-duties')
  separationOfDuties(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('separation-of-duties', request, reply);
  }

  @Get('reports/licence-mismatch')
  @ReportRoute('licence-mismatch')
  licenceMismatch(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('licence-mismatch', request, reply);
  }

  @Get('reports/unused-access')
  @ReportRoute('unused-access')
  unusedAccess(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('unused-access', request, reply);
  }

  @Get('reports/late-corrections')
  @ReportRoute('late-corrections')
  lateCorrections(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('late-corrections', request, reply);
  }

  @Post('reports/separation-of-duties')
  @HttpCode(200)
  @ReportRoute('separation-of-duties', 'separation_of_duties_by_rules')
  @ApiBody({ schema: schemaRef('DutyRules') })
  @UseInterceptors(JsonBodyInterceptor)
  separationOfDutiesByRules(
    @Body(DutyRulesPipe) rules: DutyRuleDto[],
    @Req() request: TenantRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    return this.send('separation-of-duties', request, reply, { rules });
  }

  @Post('reports/leavers')
  @HttpCode(200)
  @ReportRoute('leavers')
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' }, description: 'The roster from HR' })
  async leavers(@Req() request: TenantRequest, @Res() reply: FastifyReply): Promise<void> {
    return this.send('leavers', request, reply, { roster: await readBody(request) });
  }

  private async send(
    name: ReportName,
    request: TenantRequest,
    reply: FastifyReply,
    body?: Pick<ReportRequest, 'rules' | 'roster'>,
  ): Promise<void> {
    const reportRequest = { parameters: request.query, ...body, by: principalOf(request).id };
    const { format, content } = await this.reporter.run(request.params.tenant, name, reportRequest);
    void reply.header('content-disposition', `attachment; filename="${name}.${format.extension}"`);
    await this.downloads.send(reply, format.mediaType, content);
  }
}
