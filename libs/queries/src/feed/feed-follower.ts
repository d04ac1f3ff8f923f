import { Injectable } from '@nestjs/common';
import { ViewWatch } from '@whocould/projection';
import { checkedTexts, type RawParameters } from '../parameters/query';
import type { QuestionSpec } from '../parameters/question-spec';
import { Questions } from '../questions.service';
import type { ChangesResponse } from '../questions/changes/changes.response';

export const FOLLOW: QuestionSpec = {
  summary: 'Follow the change feed, from now unless `after` says otherwise',
  required: [],
  optional: ['user', 'space', 'action', 'after'],
};

export const HEARTBEAT_MS = 5000;
const CHANGES_PER_PAGE = '200';

/** Follows a feed by pulling from it, so a slow reader has nothing buffered but one page. */
@Injectable()
export class FeedFollower {
  constructor(
    private readonly questions: Questions,
    private readonly watch: ViewWatch,
  ) {}

  /** Yields a page at once, and then at least one for each heartbeat. Pages may be empty. */
  async *follow(
    tenant: string,
    raw: RawParameters,
    signal: AbortSignal,
  ): AsyncGenerator<ChangesResponse> {
    const given = checkedTexts(FOLLOW, raw);
    for (let after = given.after ?? 'now'; !signal.aborted;) {
      const page = await this.questions.ask(tenant, 'changes', {
        ...given,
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
