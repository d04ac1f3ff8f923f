import { Injectable } from '@nestjs/common';
import { formatList, formatTime, invalidParameterError } from '@whocould/domain';
import { REVIEW_DECISIONS } from '@whocould/events';
import { ProjectionRunner } from '@whocould/projection';
import {
  type ParsedQuery,
  parseQuery,
  type QuestionSpec,
  type RawParameters,
  sentenceInZone,
  SnapshotService,
  TenantsService,
} from '@whocould/queries';
import { Store } from '@whocould/storage';
import { outlineFields, sourceSentences } from './describe-review';
import { loadNames } from './items/item-names';
import { ItemReader } from './items/item-reader';
import { REMOVAL_STATUSES } from './items/removal-status';
import type { ItemState } from './log/review';
import { ReviewLog } from './log/review-log.service';
import { LateChangesService } from './population/late-changes.service';
import { asAuditor, assertInvolved, maySee, type ReviewActor, seesAll } from './review-actor';
import * as specs from './review-specs';
import type {
  ItemsResponse,
  LateChangesResponse,
  RemovalsResponse,
  ReviewResponse,
  ReviewsResponse,
} from './review.responses';

/** A request about one review. */
export interface ReviewRequest {
  readonly tenant: string;
  readonly id: string;
  readonly parameters: RawParameters;
  readonly actor: ReviewActor;
}

export interface OpenedReview {
  readonly reader: ItemReader;
  readonly query: ParsedQuery;
  readonly actor: ReviewActor;
}

/** Answers questions about reviews, with only what the caller may see. */
@Injectable()
export class ReviewQueriesService {
  constructor(
    private readonly store: Store,
    private readonly log: ReviewLog,
    private readonly lateChanges: LateChangesService,
    private readonly snapshots: SnapshotService,
    private readonly tenants: TenantsService,
    private readonly projection: ProjectionRunner,
  ) {}

  async list(tenant: string, raw: RawParameters, actor: ReviewActor): Promise<ReviewsResponse> {
    const query = parseQuery(tenant, 'reviews', specs.REVIEWS_SPEC, raw, this.store.clock());
    const position = query.consistency.atPosition ?? (await this.tenants.requireHead(tenant));
    const starts = await this.log.list(tenant, (query.lastKey?.[0] ?? position + 1) - 1);
    const items: ReviewsResponse['items'] = [];
    for (const start of starts) {
      if (items.length === query.limit)
        return { items, next: query.nextAfter(position, [start.position + 1]), position };
      const review = await this.log.load(tenant, start.id);
      const progress = review.progress(position).filter((each) => maySee(actor, review, each));
      if (progress.length > 0 || seesAll(actor, review))
        items.push(outlineFields(review, progress, position, query.at));
    }
    return { items, next: null, position };
  }

  async show(request: ReviewRequest): Promise<ReviewResponse> {
    return this.summarize(await this.open(request, specs.REVIEW_SPEC));
  }

  async summarize({ reader, query, actor }: OpenedReview): Promise<ReviewResponse> {
    const { review, position, now } = reader;
    const { tz } = query.params;
    const progress = review.progress(position).filter((each) => maySee(actor, review, each));
    const reviewers = progress.map(({ reviewer }) => reviewer);
    const nameOf = await reader.read((snapshot) => loadNames(snapshot, now, [], reviewers));
    return {
      ...outlineFields(review, progress, position, now),
      seesAll: seesAll(actor, review),
      policy: review.start.policy,
      sources: sourceSentences(review, tz),
      caveats: review.start.caveats.map(({ kind, message }) => ({
        kind,
        message: sentenceInZone(message, tz),
      })),
      reviewers: progress.map(({ signOff, ...each }) => ({
        ...each,
        reviewerName: nameOf('user', each.reviewer),
        signedOffAt: signOff?.time ?? null,
      })),
      position,
    };
  }

  async items(request: ReviewRequest): Promise<ItemsResponse> {
    const opened = await this.open(request, specs.ITEMS_SPEC);
    const { lastKey, limit } = opened.query;
    return toItemPage(opened, await this.select(opened, lastKey?.[0], limit + 1));
  }

  async removals(request: ReviewRequest): Promise<RemovalsResponse> {
    const opened = await this.open(request, specs.REMOVALS_SPEC);
    const { params, lastKey } = opened.query;
    const wanted = parseChoice('removal', params.removal, REMOVAL_STATUSES);
    const revoked = (await this.select(opened)).filter(
      (each) => each.decision?.decision === 'revoke',
    );
    const removals = await opened.reader.follow(revoked);
    const counts = { pending: 0, verified: 0, returned: 0 };
    for (const { status } of removals.values()) counts[status]++;
    const listed = revoked.filter(
      ({ number }) =>
        number > (lastKey?.[0] ?? 0) && (!wanted || removals.get(number)?.status === wanted),
    );
    return { ...(await toItemPage(opened, listed)), counts };
  }

  async listLateChanges(request: ReviewRequest): Promise<LateChangesResponse> {
    const { reader, query } = await this.open(
      { ...request, actor: asAuditor(request.actor) },
      specs.LATE_CHANGES_SPEC,
    );
    const { tenant, review, position } = reader;
    const all = await this.lateChanges.find(tenant, review, position);
    const start = query.lastKey?.[0] ?? 0;
    const end = start + query.limit;
    return {
      items: await reader.describeDifferences(all.slice(start, end)),
      count: all.length,
      next: end < all.length ? query.nextAfter(position, [end]) : null,
      position,
    };
  }

  /** Fixes the position and the instant of a listing: the present, or those of its first page. */
  async open(
    { tenant, id, parameters, actor }: ReviewRequest,
    spec: QuestionSpec<never>,
  ): Promise<OpenedReview> {
    const head = await this.tenants.requireHead(tenant);
    const query = parseQuery(tenant, `${spec.summary} ${id}`, spec, parameters, this.store.clock());
    const review = await this.log.load(tenant, id);
    assertInvolved(actor, review);
    await this.projection.catchUp(tenant);
    const position = query.consistency.atPosition ?? head;
    return {
      reader: new ItemReader(this.snapshots, tenant, review, position, query.at),
      query,
      actor,
    };
  }

  /** The items that the caller may see, and that match the parameters. */
  async select(
    { reader, query, actor }: OpenedReview,
    after = 0,
    limit = Infinity,
  ): Promise<ItemState[]> {
    const { reviewer, user, space } = query.params;
    const decision = parseChoice('decision', query.params.decision, [
      ...REVIEW_DECISIONS,
      'undecided',
    ]);
    // A mistyped id must not read as "nothing to review". A reviewer may not look up others, though.
    if (seesAll(actor, reader.review)) {
      await reader.read(async (snapshot) => {
        await snapshot.filter({ user, space });
        await snapshot.filter({ user: reviewer });
      });
    }
    const states: ItemState[] = [];
    for (const state of reader.review.states(reader.position, after)) {
      const isWanted =
        maySee(actor, reader.review, state) &&
        state.reviewer === (reviewer ?? state.reviewer) &&
        state.item.user === (user ?? state.item.user) &&
        state.item.space === (space ?? state.item.space) &&
        (!decision || decision === (state.decision?.decision ?? 'undecided'));
      if (isWanted && states.push(state) === limit) break;
    }
    return states;
  }
}

async function toItemPage(
  { reader, query }: OpenedReview,
  states: readonly ItemState[],
): Promise<ItemsResponse> {
  const { position, now, permissions } = reader;
  const last = states.length > query.limit ? states[query.limit - 1] : undefined;
  return {
    items: await reader.describe(states.slice(0, query.limit)),
    permissions,
    useNote: sentenceInZone(await reader.describeUse(), query.params.tz),
    next: last ? query.nextAfter(position, [last.number]) : null,
    position,
    at: formatTime(now),
  };
}

function parseChoice(
  field: string,
  text: string | undefined,
  choices: readonly string[],
): string | undefined {
  if (text === undefined || choices.includes(text)) return text;
  throw invalidParameterError(field, `must be ${formatList(choices, 'or')}`);
}
