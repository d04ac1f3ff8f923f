import { Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import { Ingestor } from '@whocould/ingest';
import {
  Reader,
  type ReportName,
  REPORTS,
  RUNS,
  SIMULATE,
  type Simulation,
} from '@whocould/queries';
import { FORMATS, Reporter, type RunsPage, Simulator } from '@whocould/reports';
import { Store } from '@whocould/storage';
import type { FastifyReply } from 'fastify';
import { principalOf } from '../access/key.guard';
import { Described, DescribedAsText, OfTenant, schemaNamed } from '../docs/describe';
import { readBody, readJsonBody } from '../http/body';
import { Downloads } from '../http/downloads';
import { addRoute } from '../http/generated-routes';
import type { TenantRequest } from '../http/tenant-request';

@ApiTags('Reports')
@Controller('v1/tenants/:tenant')
export class ReportsController {
  private readonly reporter: Reporter;
  private readonly simulator: Simulator;

  constructor(
    store: Store,
    reader: Reader,
    ingestor: Ingestor,
    private readonly downloads: Downloads,
  ) {
    this.reporter = new Reporter(store, reader);
    this.simulator = new Simulator(ingestor, reader, store.clock);
  }

  @Get('reports/runs')
  @OfTenant('read')
  @Described(RUNS, 'Runs')
  listRuns(@Req() { params, query }: TenantRequest): Promise<RunsPage> {
    return this.reporter.runs(params.tenant, query);
  }

  @Post('simulate')
  @HttpCode(200)
  @OfTenant('read')
  @Described(SIMULATE, 'Simulation')
  @ApiBody({ schema: { type: 'array', items: schemaNamed('Event') } })
  async simulate(@Req() request: TenantRequest): Promise<Simulation> {
    return this.simulator.run(request.params.tenant, request.query, await readBody(request));
  }

  async send(
    name: ReportName,
    request: TenantRequest,
    reply: FastifyReply,
    rules?: unknown,
  ): Promise<void> {
    const order = { parameters: request.query, rules, by: principalOf(request).id };
    const { format, content } = await this.reporter.run(request.params.tenant, name, order);
    void reply.header('content-disposition', `attachment; filename="${name}.${format.extension}"`);
    await this.downloads.send(reply, format.mediaType, content);
  }
}

const describe = (name: ReportName): MethodDecorator[] => [
  OfTenant('read'),
  DescribedAsText(REPORTS[name], ...FORMATS.map(({ mediaType }) => mediaType)),
];

for (const name of Object.keys(REPORTS) as ReportName[]) {
  addRoute(
    ReportsController,
    name,
    [Get(`reports/${name}`), ...describe(name)],
    (reports, request, reply) => reports.send(name, request, reply),
  );
}

const DUTIES = 'separation-of-duties';
addRoute(
  ReportsController,
  `${DUTIES} by rules`,
  [
    Post(`reports/${DUTIES}`),
    HttpCode(200),
    ApiBody({ schema: schemaNamed('DutyRules') }),
    ...describe(DUTIES),
  ],
  async (reports, request, reply) =>
    reports.send(DUTIES, request, reply, await readJsonBody(request)),
);
