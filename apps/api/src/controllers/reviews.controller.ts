import { Body, Controller, Get, HttpCode, Post, Req, Res, UseInterceptors } from '@nestjs/common';
import { ApiBody, ApiConsumes, ApiParam, ApiTags } from '@nestjs/swagger';
import { CheckpointService } from '@whocould/evidence';
import type { RawParameters } from '@whocould/queries';
import { findReportFormat } from '@whocould/reports';
import {
  DecisionDto,
  DecisionsPipe,
  ITEMS_SPEC,
  type ItemsResponse,
  LATE_CHANGES_SPEC,
  type LateChangesResponse,
  PACKAGE_SPEC,
  ReassignDto,
  REMOVALS_SPEC,
  type RemovalsResponse,
  REVIEW_SPEC,
  type ReviewActor,
  ReviewFilesService,
  ReviewQueriesService,
  type ReviewReceipt,
  type ReviewRequest,
  type ReviewResponse,
  REVIEWS_SPEC,
  type ReviewsResponse,
  ReviewsService,
  StartReviewDto,
  WORKBOOK_SPEC,
} from '@whocould/reviews';
import { DtoPipe } from '@whocould/validation';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { CallerService } from '../auth/caller.service';
import {
  ApiJsonRoute,
  ApiTextRoute,
  RequireTenantScope,
  schemaRef,
  specWithoutParameters,
} from '../docs/route.decorators';
import { readBody } from '../http/body';
import { DownloadService } from '../http/download.service';
import { JsonBodyInterceptor } from '../http/json-body.interceptor';
import {
  assertNoParameters,
  type TenantRequest,
  tenantWithoutParameters,
} from '../http/tenant-request';

type Request = FastifyRequest<{
  Params: { tenant: string; id: string };
  Querystring: RawParameters;
}>;

const XLSX = findReportFormat('xlsx').mediaType;
const ZIP = 'application/zip';
const ReviewId = (): MethodDecorator => ApiParam({ name: 'id', type: String });

@ApiTags('Reviews')
@Controller('v1/tenants/:tenant/reviews')
export class ReviewsController {
  constructor(
    private readonly reviews: ReviewsService,
    private readonly queries: ReviewQueriesService,
    private readonly files: ReviewFilesService,
    private readonly checkpoints: CheckpointService,
    private readonly callers: CallerService,
    private readonly downloads: DownloadService,
  ) {}

  @Post()
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ApiJsonRoute(specWithoutParameters('Start an access review'), 'Review')
  @ApiBody({ schema: schemaRef('NewReview') })
  @UseInterceptors(JsonBodyInterceptor)
  async startReview(
    @Body(DtoPipe) review: StartReviewDto,
    @Req() request: TenantRequest,
  ): Promise<ReviewResponse> {
    const tenant = tenantWithoutParameters(request);
    const actor = await this.actorOf(request);
    const id = await this.reviews.start(tenant, review, actor);
    return this.queries.show({ tenant, id, parameters: { tz: review.tz }, actor });
  }

  @Get()
  @RequireTenantScope('review')
  @ApiJsonRoute(REVIEWS_SPEC, 'Reviews')
  async listReviews(@Req() request: TenantRequest): Promise<ReviewsResponse> {
    return this.queries.list(request.params.tenant, request.query, await this.actorOf(request));
  }

  @Get(':id')
  @RequireTenantScope('review')
  @ReviewId()
  @ApiJsonRoute(REVIEW_SPEC, 'Review')
  async getReview(@Req() request: Request): Promise<ReviewResponse> {
    return this.queries.show(await this.question(request));
  }

  @Get(':id/items')
  @RequireTenantScope('review')
  @ReviewId()
  @ApiJsonRoute(ITEMS_SPEC, 'ReviewItems')
  async listReviewItems(@Req() request: Request): Promise<ItemsResponse> {
    return this.queries.items(await this.question(request));
  }

  @Get(':id/removals')
  @RequireTenantScope('review')
  @ReviewId()
  @ApiJsonRoute(REMOVALS_SPEC, 'ReviewRemovals')
  async listRemovals(@Req() request: Request): Promise<RemovalsResponse> {
    return this.queries.removals(await this.question(request));
  }

  @Get(':id/late-changes')
  @RequireTenantScope('read')
  @ReviewId()
  @ApiJsonRoute(LATE_CHANGES_SPEC, 'ReviewLateChanges')
  async listLateChanges(@Req() request: Request): Promise<LateChangesResponse> {
    return this.queries.listLateChanges(await this.question(request));
  }

  @Post(':id/decisions')
  @HttpCode(200)
  @RequireTenantScope('review')
  @ReviewId()
  @ApiJsonRoute(
    specWithoutParameters('Keep or revoke items: all of them, or none'),
    'ReviewReceipt',
  )
  @ApiBody({ schema: schemaRef('ReviewDecisions') })
  @UseInterceptors(JsonBodyInterceptor)
  async decide(
    @Body(DecisionsPipe) decisions: DecisionDto[],
    @Req() request: Request,
  ): Promise<ReviewReceipt> {
    const { tenant, id, actor } = await this.command(request);
    return this.reviews.decide(tenant, id, decisions, actor);
  }

  @Get(':id/workbook')
  @RequireTenantScope('review')
  @ReviewId()
  @ApiTextRoute(WORKBOOK_SPEC, XLSX)
  async getWorkbook(@Req() request: Request, @Res() reply: FastifyReply): Promise<void> {
    const content = await this.files.workbook(await this.question(request));
    void reply.header('content-disposition', 'attachment; filename="review.xlsx"');
    await this.downloads.send(reply, XLSX, content);
  }

  @Post(':id/workbook')
  @HttpCode(200)
  @RequireTenantScope('review')
  @ReviewId()
  @ApiJsonRoute(specWithoutParameters('Record the decisions in a workbook'), 'ReviewReceipt')
  @ApiConsumes('application/octet-stream')
  @ApiBody({ schema: { type: 'string', format: 'binary' } })
  async decideFromWorkbook(@Req() request: Request): Promise<ReviewReceipt> {
    const { tenant, id, actor } = await this.command(request);
    return this.reviews.decideFromWorkbook(tenant, id, [await readBody(request)], actor);
  }

  @Post(':id/reassignments')
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ReviewId()
  @ApiJsonRoute(specWithoutParameters('Give items to another reviewer'), 'ReviewReceipt')
  @ApiBody({ schema: schemaRef('ReviewReassignment') })
  @UseInterceptors(JsonBodyInterceptor)
  async reassign(
    @Body(DtoPipe) reassignment: ReassignDto,
    @Req() request: Request,
  ): Promise<ReviewReceipt> {
    const { tenant, id, actor } = await this.command(request);
    return this.reviews.reassign(tenant, id, reassignment, actor);
  }

  @Post(':id/sign-off')
  @HttpCode(200)
  @RequireTenantScope('review')
  @ReviewId()
  @ApiJsonRoute(specWithoutParameters("Sign off the caller's own items"), 'Review')
  async signOff(@Req() request: Request): Promise<ReviewResponse> {
    const command = await this.command(request);
    await this.reviews.signOff(command.tenant, command.id, command.actor);
    return this.queries.show(command);
  }

  @Post(':id/close')
  @HttpCode(200)
  @RequireTenantScope('admin')
  @ReviewId()
  @ApiJsonRoute(specWithoutParameters('Close a review. What is undecided stays so'), 'Review')
  async closeReview(@Req() request: Request): Promise<ReviewResponse> {
    const command = await this.command(request);
    await this.reviews.close(command.tenant, command.id, command.actor);
    return this.queries.show(command);
  }

  @Get(':id/package')
  @RequireTenantScope('read')
  @ReviewId()
  @ApiTextRoute(PACKAGE_SPEC, ZIP)
  async getPackage(@Req() request: Request, @Res() reply: FastifyReply): Promise<void> {
    const content = await this.files.package(await this.question(request), this.checkpoints);
    void reply.header('content-disposition', 'attachment; filename="review.zip"');
    await this.downloads.send(reply, ZIP, content);
  }

  private async question(request: Request): Promise<ReviewRequest> {
    return { ...request.params, parameters: request.query, actor: await this.actorOf(request) };
  }

  private command(request: Request): Promise<ReviewRequest> {
    assertNoParameters(request.query);
    return this.question(request);
  }

  private async actorOf(request: TenantRequest): Promise<ReviewActor> {
    const { id, scopes, user } = await this.callers.of(request);
    return { id, scopes, user: user?.id };
  }
}
