// Fernwick reviews its sensitive spaces. One review is part of its history, and the other is open today.
import type { INestApplicationContext } from '@nestjs/common';
import { DAY_MS, formatTime } from '@whocould/domain';
import { MAX_PAGE_LIMIT } from '@whocould/queries';
import {
  type DecisionDto,
  type ItemFields,
  type ReviewActor,
  ReviewQueriesService,
  ReviewsService,
} from '@whocould/reviews';
import { utc } from './event-collector';
import { ADMIN, TENANT } from './organisation';

const SPACES = ['payroll', 'finance-reports', 'company'];
const OPEN_REVIEW = 'Finance and payroll, this quarter';
const DEPUTY = 'u-idris';
const DAYS_TO_DECIDE = 14;

/** The reasons for revoking, by user and space. All else is kept. */
const REVOKED: Record<string, string> = {
  'u-dev payroll': 'The audit is finished',
  'u-elin payroll': 'No longer works on pay',
};

function actorFor(user: string): ReviewActor {
  return { id: 'demo', user, scopes: [user === ADMIN ? 'admin' : 'review'] };
}

/** Acts on the latest review. */
export class DemoReviews {
  private readonly reviews: ReviewsService;
  private readonly queries: ReviewQueriesService;
  private readonly admin = actorFor(ADMIN);

  /** The steps of the finished review that are still to be taken. */
  private readonly steps: [time: number, act: () => Promise<void>][] = [
    [utc('2025-04-01 08:00'), () => this.start('Finance and payroll, spring 2025', '2025-04-15')],
    [utc('2025-04-08 13:30'), () => this.decide(() => true)],
    [utc('2025-04-14 15:00'), () => this.close()],
  ];

  constructor(
    app: INestApplicationContext,
    private readonly setClock: (time: number) => void,
  ) {
    this.reviews = app.get(ReviewsService);
    this.queries = app.get(ReviewQueriesService);
  }

  /** Takes the steps that lie between what an earlier run recorded and this time. */
  async advance(recordedUpTo: number, until: number): Promise<void> {
    for (let [step] = this.steps; step && step[0] < until; [step] = this.steps) {
      const [time, act] = step;
      this.steps.shift();
      if (time <= recordedUpTo) continue;
      this.setClock(time);
      await act();
    }
  }

  async openToday(now: number): Promise<void> {
    const { items } = await this.queries.list(TENANT, {}, this.admin);
    if (items.some(({ name }) => name === OPEN_REVIEW)) return;
    this.setClock(now);
    await this.start(OPEN_REVIEW, formatTime(now + DAYS_TO_DECIDE * DAY_MS).slice(0, 10));
    await this.decide(({ reviewer }) => reviewer === 'u-ben');
  }

  private async start(name: string, due: string): Promise<void> {
    await this.reviews.start(TENANT, { name, due, spaces: SPACES, deputy: DEPUTY }, this.admin);
  }

  private async decide(isDue: (item: ItemFields) => boolean): Promise<void> {
    const id = await this.latest();
    const parameters = { limit: String(MAX_PAGE_LIMIT) };
    const { items } = await this.queries.items({
      tenant: TENANT,
      id,
      parameters,
      actor: this.admin,
    });
    for (const reviewer of new Set(items.filter(isDue).flatMap((item) => item.reviewer ?? []))) {
      const decisions = items.filter((item) => item.reviewer === reviewer).map(toDecision);
      await this.reviews.decide(TENANT, id, decisions, actorFor(reviewer));
      await this.reviews.signOff(TENANT, id, actorFor(reviewer));
    }
  }

  private async close(): Promise<void> {
    await this.reviews.close(TENANT, await this.latest(), this.admin);
  }

  private async latest(): Promise<string> {
    return (await this.queries.list(TENANT, {}, this.admin)).items[0]?.id ?? '';
  }
}

function toDecision({ id: item, user, space, privileged, missing }: ItemFields): DecisionDto {
  const reason =
    missing.length > 0 ? 'The contract has ended' : REVOKED[`${user ?? ''} ${space ?? ''}`];
  if (reason) return { item, decision: 'revoke', reason };
  return { item, decision: 'keep', reason: privileged ? 'Needed to run it' : undefined };
}
