import { Inject, Injectable } from '@nestjs/common';
import type { TSchema } from '@sinclair/typebox';
import { EventCatalog } from '@whocould/events';
import { Store } from '@whocould/storage';
import type { Question, QuestionContext } from './define-question';
import { Overview } from './overview/overview';
import type { ParameterName } from './parameters/parameters';
import { checkedTexts, parseBySpec, parseKnowledge, type RawParameters } from './parameters/query';
import { type Answer, type QuestionName, QUESTIONS } from './questions';
import { BATCH, checkBatch, parseBatch } from './questions/check/check-batch';
import type { BatchAnswer } from './questions/check/check-batch.response';
import { Reader } from './snapshot/reader';

/** Answers every question from parameters given as text. Both HTTP and the command line call it. */
@Injectable()
export class Questions {
  private readonly context: QuestionContext;

  constructor(
    @Inject(Store)
    private readonly store: Pick<Store, 'log' | 'quarantine' | 'trail' | 'imports' | 'clock'>,
    private readonly reader: Reader,
    catalog: EventCatalog,
  ) {
    const { log, quarantine, trail, imports } = store;
    const overview = new Overview(store, reader, catalog, (tenant) =>
      this.ask(tenant, 'findings', { limit: '1' }),
    );
    this.context = { log, quarantine, trail, imports, reader, catalog, overview };
  }

  async ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    raw: RawParameters,
  ): Promise<Answer<Name>> {
    const question = QUESTIONS[name] as Question<ParameterName, TSchema>;
    const query = parseBySpec(tenant, name, question, raw, this.store.clock());
    return (await question.answer(this.context, tenant, query)) as Answer<Name>;
  }

  async checkMany(tenant: string, raw: RawParameters, body: unknown): Promise<BatchAnswer> {
    const given = checkedTexts(BATCH, raw);
    const now = this.store.clock();
    const queries = parseBatch(tenant, body, given, now);
    return this.reader.read(tenant, parseKnowledge(given, now), (reading) =>
      checkBatch(reading, queries),
    );
  }
}
