import type { INestApplicationContext } from '@nestjs/common';
import type { Settings } from '@whocould/config';
import type { RawParameters } from '@whocould/queries';
import {
  DecisionsPipe,
  ReassignDto,
  type ReviewActor,
  ReviewFilesService,
  ReviewQueriesService,
  type ReviewRequest,
  ReviewsService,
  StartReviewDto,
} from '@whocould/reviews';
import { validateDto } from '@whocould/validation';
import { openEvidence } from './local-audit';
import type { ReviewClient } from './review-client';

/** Whoever can open the store acts as an admin, and as none of the ledger's users. */
export function createLocalReviewClient(
  app: INestApplicationContext,
  settings: Settings,
  tenant: string,
  by: string,
): ReviewClient {
  const reviews = app.get(ReviewsService);
  const queries = app.get(ReviewQueriesService);
  const files = app.get(ReviewFilesService);
  const actor: ReviewActor = { id: by, scopes: ['admin'] };
  const about = (id: string, parameters: RawParameters = {}): ReviewRequest => ({
    tenant,
    id,
    parameters,
    actor,
  });
  return {
    async start(fields) {
      const review = await validateDto(StartReviewDto, fields);
      return queries.show(about(await reviews.start(tenant, review, actor), { tz: review.tz }));
    },
    list: (parameters) => queries.list(tenant, parameters, actor),
    show: (id, parameters) => queries.show(about(id, parameters)),
    items: (id, parameters) => queries.items(about(id, parameters)),
    removals: (id, parameters) => queries.removals(about(id, parameters)),
    lateChanges: (id, parameters) => queries.listLateChanges(about(id, parameters)),
    decide: (id, decisions) =>
      reviews.decide(tenant, id, new DecisionsPipe().transform(decisions), actor),
    decideFromWorkbook: (id, file) => reviews.decideFromWorkbook(tenant, id, [file], actor),
    reassign: async (id, fields) =>
      reviews.reassign(tenant, id, await validateDto(ReassignDto, fields), actor),
    signOff: (id) => reviews.signOff(tenant, id, actor).then(() => queries.show(about(id))),
    close: (id) => reviews.close(tenant, id, actor).then(() => queries.show(about(id))),
    workbook: (id, parameters) => files.workbook(about(id, parameters)),
    package: async (id, parameters) =>
      files.package(about(id, parameters), (await openEvidence(app, settings)).checkpoints),
  };
}
