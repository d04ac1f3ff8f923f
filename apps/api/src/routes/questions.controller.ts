import { Controller, Get, HttpCode, Post, Req } from '@nestjs/common';
import { ApiBody, ApiTags } from '@nestjs/swagger';
import {
  BATCH,
  type BatchAnswer,
  type QuestionName,
  QUESTIONS,
  Questions,
} from '@whocould/queries';
import { answerName, Described, schemaNamed, OfTenant } from '../docs/describe';
import { readJsonBody } from '../http/body';
import { addRoute } from '../http/generated-routes';
import type { TenantRequest } from '../http/tenant-request';

@ApiTags('Questions')
@Controller('v1/tenants/:tenant')
export class QuestionsController {
  constructor(readonly questions: Questions) {}

  @Post('check')
  @HttpCode(200)
  @OfTenant('read')
  @Described(BATCH, 'ChecksAnswer')
  @ApiBody({ schema: schemaNamed('Checks') })
  async checkMany(@Req() request: TenantRequest): Promise<BatchAnswer> {
    return this.questions.checkMany(
      request.params.tenant,
      request.query,
      await readJsonBody(request),
    );
  }
}

for (const name of Object.keys(QUESTIONS) as QuestionName[]) {
  addRoute(
    QuestionsController,
    name,
    [Get(name), OfTenant('read'), Described(QUESTIONS[name], answerName(name))],
    ({ questions }, { params, query }) => questions.ask(params.tenant, name, query),
  );
}
