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
import type { TenantRequest } from '../http/tenant-request';

@ApiTags('Questions')
@Controller('v1/tenants/:tenant')
export class QuestionsController {
  constructor(readonly questions: Questions) {}

  @Post('check')
  @HttpCode(200)
  @OfTenant()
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

// Each question in the catalogue is a GET route of its name, and they differ in nothing else.
for (const name of Object.keys(QUESTIONS) as QuestionName[]) {
  const { prototype } = QuestionsController;
  const method = name.replace('/', '_');
  function answer(this: QuestionsController, { params, query }: TenantRequest): Promise<object> {
    return this.questions.ask(params.tenant, name, query);
  }
  const descriptor = { value: Object.defineProperty(answer, 'name', { value: method }) };
  Object.defineProperty(prototype, method, descriptor);
  Req()(prototype, method, 0);
  Get(name)(prototype, method, descriptor);
  OfTenant()(prototype, method, descriptor);
  Described(QUESTIONS[name], answerName(name))(prototype, method, descriptor);
}
