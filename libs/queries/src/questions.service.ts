import { Inject, Injectable } from '@nestjs/common';
import type { TSchema } from '@sinclair/typebox';
import type { Position, RecordedTime } from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import { Store } from '@whocould/storage';
import { findRestoreCaveats } from './caveats/restore-caveat';
import type { Caveat } from './responses/shared-schemas';
import type { QuestionDefinition, QuestionContext } from './define-question';
import { TenantOverview } from './overview/tenant-overview';
import type { ParameterName } from './parameters/parameters';
import {
  validateParameters,
  parseQuery,
  parseConsistency,
  type RawParameters,
} from './parameters/query';
import { type Answer, type QuestionName, QUESTIONS } from './questions';
import { CHECK_BATCH_SPEC, answerCheckBatch, parseCheckBatch } from './questions/check/check-batch';
import type { CheckBatchResponse } from './questions/check/check-batch.response';
import { answerInZone } from './responses/sentences-in-zone';
import { SnapshotService } from './snapshot/snapshot.service';

/** Answers every question from parameters given as text. Both HTTP and the command line call it. */
@Injectable()
export class QuestionsService {
  private readonly context: QuestionContext;

  constructor(
    @Inject(Store)
    private readonly store: Pick<
      Store,
      'log' | 'quarantine' | 'trail' | 'imports' | 'webhooks' | 'erasures' | 'clock'
    >,
    private readonly snapshotService: SnapshotService,
    catalog: EventCatalog,
  ) {
    const { log, quarantine, trail, imports, webhooks, erasures } = store;
    const overview = new TenantOverview(store, snapshotService, catalog, (tenant) =>
      this.ask(tenant, 'findings', { limit: '1' }),
    );
    this.context = {
      log,
      quarantine,
      trail,
      imports,
      webhooks,
      erasures,
      snapshotService,
      catalog,
      overview,
    };
  }

  async ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    raw: RawParameters,
  ): Promise<Answer<Name>> {
    const question = QUESTIONS[name] as QuestionDefinition<ParameterName, TSchema>;
    const query = parseQuery(tenant, name, question, raw, this.store.clock());
    const answer = (await question.answer(this.context, tenant, query)) as Answer<Name>;
    const { knownAt } = query.consistency;
    if (knownAt !== undefined) await this.addRestoreCaveats(tenant, knownAt, [answer]);
    return answerInZone(answer, query.params.tz);
  }

  async checkMany(tenant: string, raw: RawParameters, body: unknown): Promise<CheckBatchResponse> {
    const params = validateParameters(CHECK_BATCH_SPEC, raw);
    const now = this.store.clock();
    const queries = parseCheckBatch(tenant, body, params, now);
    const consistency = parseConsistency(params, now);
    const answer = await this.snapshotService.read(tenant, consistency, (snapshot) =>
      answerCheckBatch(snapshot, queries),
    );
    if (consistency.knownAt !== undefined)
      await this.addRestoreCaveats(tenant, consistency.knownAt, answer.items);
    return answer;
  }

  /** The answers must all reflect one position. */
  private async addRestoreCaveats(
    tenant: string,
    knownAt: RecordedTime,
    answers: readonly { position?: Position; caveats?: Caveat[] }[],
  ): Promise<void> {
    const found = await findRestoreCaveats(
      this.store.trail,
      tenant,
      answers[0]?.position ?? 0,
      knownAt,
    );
    for (const answer of answers) answer.caveats &&= [...answer.caveats, ...found];
  }
}
