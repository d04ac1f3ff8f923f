import type { ViewWatch } from '@whocould/projection';
import type { Answer } from './answers';
import type { Questions } from './answering';
import type { QuestionSpec } from './asking/catalogue';
import { checkedTexts, type RawParameters } from './asking/query';

export const FOLLOW: QuestionSpec = {
  summary: 'Follow the change feed, from now unless `after` says otherwise',
  required: [],
  optional: ['user', 'space', 'action', 'after'],
};

export const HEARTBEAT_MS = 5000;
const CHANGES_PER_PAGE = '200';

/** Follows a feed by pulling from it, so a slow reader has nothing buffered but one page. */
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
  ): AsyncGenerator<Answer<'changes'>> {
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
