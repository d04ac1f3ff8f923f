import { Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import {
  type Answer,
  CHECK_BATCH_SPEC,
  type CheckBatchResponse,
  QuestionsService,
} from '@whocould/queries';
import {
  ApiJsonRoute,
  RequireTenantScope,
  QuestionRoute,
  schemaRef,
} from '../docs/route.decorators';
import { readJsonBody } from '../http/body';
import type { TenantRequest } from '../http/tenant-request';

@ApiTags('Questions')
@Controller('v1/tenants/:tenant')
export class QuestionsController {
  constructor(private readonly questions: QuestionsService) {}

  @Post('check')
  @HttpCode(200)
  @RequireTenantScope('read')
  @ApiJsonRoute(CHECK_BATCH_SPEC, 'ChecksAnswer')
  @ApiBody({ schema: schemaRef('Checks') })
  async checkMany(@Req() request: TenantRequest): Promise<CheckBatchResponse> {
    return this.questions.checkMany(
      request.params.tenant,
      request.query,
      await readJsonBody(request),
    );
  }

  @Get('check')
  @QuestionRoute('check')
  check(@Req() { params, query }: TenantRequest): Promise<Answer<'check'>> {
    return this.questions.ask(params.tenant, 'check', query);
  }

  @Get('why')
  @QuestionRoute('why')
  why(@Req() { params, query }: TenantRequest): Promise<Answer<'why'>> {
    return this.questions.ask(params.tenant, 'why', query);
  }

  @Get('what')
  @QuestionRoute('what')
  what(@Req() { params, query }: TenantRequest): Promise<Answer<'what'>> {
    return this.questions.ask(params.tenant, 'what', query);
  }

  @Get('who')
  @QuestionRoute('who')
  who(@Req() { params, query }: TenantRequest): Promise<Answer<'who'>> {
    return this.questions.ask(params.tenant, 'who', query);
  }

  @Get('where')
  @QuestionRoute('where')
  where(@Req() { params, query }: TenantRequest): Promise<Answer<'where'>> {
    return this.questions.ask(params.tenant, 'where', query);
  }

  @Get('when')
  @QuestionRoute('when')
  when(@Req() { params, query }: TenantRequest): Promise<Answer<'when'>> {
    return this.questions.ask(params.tenant, 'when', query);
  }

  @Get('diff')
  @QuestionRoute('diff')
  diff(@Req() { params, query }: TenantRequest): Promise<Answer<'diff'>> {
    return this.questions.ask(params.tenant, 'diff', query);
  }

  @Get('changes')
  @QuestionRoute('changes')
  changes(@Req() { params, query }: TenantRequest): Promise<Answer<'changes'>> {
    return this.questions.ask(params.tenant, 'changes', query);
  }

  @Get('access')
  @QuestionRoute('access')
  access(@Req() { params, query }: TenantRequest): Promise<Answer<'access'>> {
    return this.questions.ask(params.tenant, 'access', query);
  }

  @Get('events')
  @QuestionRoute('events')
  events(@Req() { params, query }: TenantRequest): Promise<Answer<'events'>> {
    return this.questions.ask(params.tenant, 'events', query);
  }

  @Get('usage')
  @QuestionRoute('usage')
  usage(@Req() { params, query }: TenantRequest): Promise<Answer<'usage'>> {
    return this.questions.ask(params.tenant, 'usage', query);
  }

  @Get('imports')
  @QuestionRoute('imports')
  imports(@Req() { params, query }: TenantRequest): Promise<Answer<'imports'>> {
    return this.questions.ask(params.tenant, 'imports', query);
  }

  @Get('findings')
  @QuestionRoute('findings')
  findings(@Req() { params, query }: TenantRequest): Promise<Answer<'findings'>> {
    return this.questions.ask(params.tenant, 'findings', query);
  }

  @Get('summary')
  @QuestionRoute('summary')
  summary(@Req() { params, query }: TenantRequest): Promise<Answer<'summary'>> {
    return this.questions.ask(params.tenant, 'summary', query);
  }

  @Get('trends')
  @QuestionRoute('trends')
  trends(@Req() { params, query }: TenantRequest): Promise<Answer<'trends'>> {
    return this.questions.ask(params.tenant, 'trends', query);
  }

  @Get('search')
  @QuestionRoute('search')
  search(@Req() { params, query }: TenantRequest): Promise<Answer<'search'>> {
    return this.questions.ask(params.tenant, 'search', query);
  }

  @Get('members')
  @QuestionRoute('members')
  members(@Req() { params, query }: TenantRequest): Promise<Answer<'members'>> {
    return this.questions.ask(params.tenant, 'members', query);
  }

  @Get('apps')
  @QuestionRoute('apps')
  apps(@Req() { params, query }: TenantRequest): Promise<Answer<'apps'>> {
    return this.questions.ask(params.tenant, 'apps', query);
  }

  @Get('group')
  @QuestionRoute('group')
  group(@Req() { params, query }: TenantRequest): Promise<Answer<'group'>> {
    return this.questions.ask(params.tenant, 'group', query);
  }

  @Get('holdings')
  @QuestionRoute('holdings')
  holdings(@Req() { params, query }: TenantRequest): Promise<Answer<'holdings'>> {
    return this.questions.ask(params.tenant, 'holdings', query);
  }

  @Get('recent')
  @QuestionRoute('recent')
  recent(@Req() { params, query }: TenantRequest): Promise<Answer<'recent'>> {
    return this.questions.ask(params.tenant, 'recent', query);
  }

  @Get('resolve')
  @QuestionRoute('resolve')
  resolve(@Req() { params, query }: TenantRequest): Promise<Answer<'resolve'>> {
    return this.questions.ask(params.tenant, 'resolve', query);
  }

  @Get('actions')
  @QuestionRoute('actions')
  actions(@Req() { params, query }: TenantRequest): Promise<Answer<'actions'>> {
    return this.questions.ask(params.tenant, 'actions', query);
  }

  @Get('policy')
  @QuestionRoute('policy')
  policy(@Req() { params, query }: TenantRequest): Promise<Answer<'policy'>> {
    return this.questions.ask(params.tenant, 'policy', query);
  }

  @Get('policy/table')
  @QuestionRoute('policy/table')
  policyTable(@Req() { params, query }: TenantRequest): Promise<Answer<'policy/table'>> {
    return this.questions.ask(params.tenant, 'policy/table', query);
  }

  @Get('policy/compare')
  @QuestionRoute('policy/compare')
  policyCompare(@Req() { params, query }: TenantRequest): Promise<Answer<'policy/compare'>> {
    return this.questions.ask(params.tenant, 'policy/compare', query);
  }
}
