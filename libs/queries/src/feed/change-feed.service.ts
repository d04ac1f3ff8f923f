import { Injectable } from '@nestjs/common';
import { ViewWatcherService } from '@whocould/projection';
import { validateParameters, type RawParameters } from '../parameters/query';
import type { QuestionSpec } from '../parameters/question-spec';
import { QuestionsService } from '../questions.service';
import type { ChangesResponse } from '../questions/changes/changes.response';

export const FOLLOW_SPEC: QuestionSpec = {
  summary: 'Follow the change feed. It starts from now unless `after` is given',
  required: [],
  optional: ['user', 'space', 'action', 'shares', 'after'],
};

export const HEARTBEAT_MS = 5000;
const CHANGES_PER_PAGE = '200';

/** Follows the change feed by pulling pages, so that at most one page is buffered for a slow client. */
@Injectable()
export class ChangeFeedService {
  constructor(
    private readonly questions: QuestionsService,
    private readonly watch: ViewWatcherService,
  ) {}

  /** Yields the first page immediately, then at least one per heartbeat. Pages may be empty. */
  async *follow(
    tenant: string,
    raw: RawParameters,
    signal: AbortSignal,
  ): AsyncGenerator<ChangesResponse> {
    const params = validateParameters(FOLLOW_SPEC, raw);
    for (let after = params.after ?? 'now'; !signal.aborted;) {
      const page = await this.questions.ask(tenant, 'changes', {
        ...params,
        after,
        limit: CHANGES_PER_PAGE,
      });
      yield page;
      after = page.cursor;
      if (page.next === null)
        await this.watch.until(tenant, page.position + 1, HEARTBEAT_MS, signal);
    }
  }
}
