import { Injectable } from '@nestjs/common';
import {
  distinct,
  FOREVER,
  formatTime,
  invalidParameterError,
  lastMomentAt,
  type Position,
  quote,
} from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';
import type { ByteSource } from '@whocould/ingest';
import { ProjectionRunner } from '@whocould/projection';
import {
  assertZone,
  parseTime,
  QuestionsService,
  SnapshotService,
  TenantsService,
} from '@whocould/queries';
import { Store } from '@whocould/storage';
import type { Review, ReviewChangeEvent } from './log/review';
import { ReviewLog } from './log/review-log.service';
import { assignReviewers } from './population/assign-reviewers';
import { compareWithEarlier } from './population/compare-items';
import { PopulationService } from './population/population.service';
import { describeSources } from './population/source-state';
import type { ReviewActor } from './review-actor';
import * as rules from './review-rules';
import type { ReassignDto, StartReviewDto } from './review.dto';
import type { ReviewReceipt } from './review.responses';
import { readDecisions, toDecisionRequests } from './workbook/read-decisions';

/** How many earlier reviews are searched for the last one that covered a space. */
const MAX_EARLIER_REVIEWS = 50;

/** Starts reviews, and records what people do in them. It changes nothing in the source system. */
@Injectable()
export class ReviewsService {
  constructor(
    private readonly store: Store,
    private readonly log: ReviewLog,
    private readonly populations: PopulationService,
    private readonly snapshots: SnapshotService,
    private readonly questions: QuestionsService,
    private readonly tenants: TenantsService,
    private readonly projection: ProjectionRunner,
  ) {}

  /** Returns the id of the new review. */
  async start(tenant: string, request: StartReviewDto, actor: ReviewActor): Promise<string> {
    const { name, tz, reviewer, deputy } = request;
    if (tz !== undefined) assertZone(tz);
    const position = await this.catchUp(tenant);
    const now = this.store.clock() as number;
    const at = request.at === undefined ? now : parseTime('at', request.at, tz);
    if (at > now) throw invalidParameterError('at', 'lies in the future');
    const due = formatTime(Math.min(parseTime('due', request.due, tz, true), FOREVER - 1));
    await this.assertActive(tenant, position, { reviewer, deputy });

    const spaces = request.spaces ? distinct(request.spaces) : undefined;
    const population = await this.populations.list(tenant, { at, position, spaces });
    const { items } = population;
    assignReviewers(items, { reviewer, deputy });
    await this.noteChanges(tenant, position, at, items);

    const sources = await this.snapshots.read(tenant, { atPosition: position }, (snapshot) =>
      describeSources(snapshot, at, population),
    );
    const instant = { at: formatTime(at), atPosition: String(position), limit: '1' };
    const { counts } = await this.questions.ask(tenant, 'findings', instant);
    const findings = Object.entries(counts).map(([kind, count = 0]) => ({ kind, count }));
    const start = { name, due, at: instant.at, position, spaces, items: items.length, findings };
    return (await this.log.create(tenant, { ...start, ...sources }, items, actor.id)).id;
  }

  decide(
    tenant: string,
    id: string,
    decisions: readonly rules.DecisionRequest[],
    actor: ReviewActor,
  ): Promise<ReviewReceipt> {
    return this.record(tenant, id, actor, (review) => rules.decide(review, actor, decisions));
  }

  /** Records the decisions in a workbook that was filled in. */
  async decideFromWorkbook(
    tenant: string,
    id: string,
    file: ByteSource,
    actor: ReviewActor,
  ): Promise<ReviewReceipt> {
    const rows = await readDecisions(file);
    return this.record(tenant, id, actor, (review) =>
      rules.decide(review, actor, toDecisionRequests(review, actor, rows)),
    );
  }

  async reassign(
    tenant: string,
    id: string,
    request: ReassignDto,
    actor: ReviewActor,
  ): Promise<ReviewReceipt> {
    await this.assertActive(tenant, await this.catchUp(tenant), { reviewer: request.reviewer });
    return this.record(tenant, id, actor, (review) => rules.reassign(review, actor, request));
  }

  async signOff(tenant: string, id: string, actor: ReviewActor): Promise<void> {
    await this.record(tenant, id, actor, (review) => rules.signOff(review, actor));
  }

  async close(tenant: string, id: string, actor: ReviewActor): Promise<void> {
    await this.record(tenant, id, actor, (review) => rules.close(review, actor));
  }

  private async record(
    tenant: string,
    id: string,
    actor: ReviewActor,
    act: (review: Review) => ReviewChangeEvent[],
  ): Promise<ReviewReceipt> {
    let changes: ReviewChangeEvent[] = [];
    const position = await this.log.update(
      tenant,
      id,
      actor.id,
      (review) => (changes = act(review)),
    );
    const counts = changes.map(({ data }) => ('items' in data ? [data.items].flat().length : 0));
    return { recorded: counts.reduce((sum, count) => sum + count, 0), position };
  }

  private async catchUp(tenant: string): Promise<Position> {
    const head = await this.tenants.requireHead(tenant);
    await this.projection.catchUp(tenant);
    return head;
  }

  /** Compares each item with the last closed review of an earlier instant that covered its place. */
  private async noteChanges(
    tenant: string,
    position: Position,
    at: number,
    items: readonly ReviewItem[],
  ): Promise<void> {
    let left = items;
    for (const { id } of (await this.log.list(tenant, position)).slice(0, MAX_EARLIER_REVIEWS)) {
      if (left.length === 0) return;
      const earlier = await this.log.load(tenant, id);
      if (earlier.closedBy(position) && Date.parse(earlier.start.at) <= at)
        left = compareWithEarlier(left, earlier);
    }
  }

  private assertActive(
    tenant: string,
    atPosition: Position,
    users: Record<string, string | undefined>,
  ): Promise<void> {
    return this.snapshots.read(tenant, { atPosition }, async (snapshot) => {
      for (const [field, user] of Object.entries(users)) {
        if (user === undefined) continue;
        const [person] = await snapshot.history().loadPeople([await snapshot.key('user', user)]);
        if (person?.statusAt(lastMomentAt(this.store.clock() as number)).status === 'active')
          continue;
        throw invalidParameterError(field, `is ${quote(user)}, whose account is not active`);
      }
    });
  }
}
