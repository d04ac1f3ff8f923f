import { Injectable } from '@nestjs/common';
import type { CheckpointService } from '@whocould/evidence';
import { sentenceInZone } from '@whocould/queries';
import { Store } from '@whocould/storage';
import type { Manifest } from './package/manifest';
import { writePackage } from './package/write-package';
import { LateChangesService } from './population/late-changes.service';
import { asAuditor } from './review-actor';
import { ReviewQueriesService, type ReviewRequest } from './review-queries.service';
import { PACKAGE_SPEC, WORKBOOK_SPEC } from './review-specs';
import { writeDecisionWorkbook } from './workbook/write-decision-workbook';

/** Writes the files of a review. Each method validates up front, and computes the content as it is read. */
@Injectable()
export class ReviewFilesService {
  constructor(
    private readonly store: Store,
    private readonly queries: ReviewQueriesService,
    private readonly lateChanges: LateChangesService,
  ) {}

  async workbook(request: ReviewRequest): Promise<AsyncIterable<Uint8Array>> {
    const opened = await this.queries.open(request, WORKBOOK_SPEC);
    const states = await this.queries.select(opened);
    return writeDecisionWorkbook(opened.reader, states, opened.query.params.tz);
  }

  /** The caller brings the signer, since a command loads the signing key only when it needs it. */
  async package(
    request: ReviewRequest,
    signer: CheckpointService,
  ): Promise<AsyncIterable<Uint8Array>> {
    const opened = await this.queries.open(
      { ...request, actor: asAuditor(request.actor) },
      PACKAGE_SPEC,
    );
    const { reader, query } = opened;
    const { tenant, review, position } = reader;
    const states = await this.queries.select(opened);
    const removals: Manifest['removals'] = { pending: [], verified: [], returned: [] };
    for (const [number, { status }] of await reader.follow(states)) removals[status].push(number);
    const differences = await this.lateChanges.find(tenant, review, position);
    const content = {
      reader,
      states,
      removals,
      zone: query.params.tz,
      summary: await this.queries.summarize(opened),
      lateChanges: await reader.describeDifferences(differences),
      useNote: sentenceInZone(await reader.describeUse(), query.params.tz),
    };
    const checkpoint = await signer.sign(tenant);
    await this.store.trail.addReportRun(tenant, {
      time: this.store.clock(),
      by: request.actor.id,
      report: 'review-package',
      position,
      parameters: JSON.stringify({ review: review.id, ...query.params }),
    });
    return writePackage(content, this.store, signer, checkpoint);
  }
}
