import type { Store } from '@whocould/storage';
import type { Answer, BatchAnswer } from './answers';
import type { QuestionName } from './asking/catalogue';
import {
  checkedTexts,
  parseKnowledge,
  parseQuery,
  type Query,
  type RawParameters,
} from './asking/query';
import { findings } from './findings/findings';
import { holdings, members } from './holdings/timelines';
import { Overview } from './overview/overview';
import { access } from './questions/access';
import { changes, recent } from './questions/changes';
import { check } from './questions/check';
import { BATCH, checkBatch, parseBatch } from './questions/check-batch';
import { diff } from './questions/diff';
import { events } from './questions/events';
import { imports } from './questions/imports';
import { actions, type Adoptions, policy, policyCompare, policyTable } from './questions/policies';
import { resolve } from './questions/resolve';
import { search } from './questions/search';
import { what } from './questions/what';
import { when } from './questions/when';
import { where, who } from './questions/who-and-where';
import { why } from './questions/why';
import type { Reader } from './reading/reader';
import type { Reading } from './reading/reading';

type Answerers<Names extends QuestionName, Source> = {
  [Name in Names]: (source: Source, query: Query<Name>) => Answer<Name> | Promise<Answer<Name>>;
};

type Records = Pick<Store, 'log' | 'quarantine' | 'trail' | 'imports'>;

export type PolicyQuestionName = 'actions' | 'policy' | 'policy/table' | 'policy/compare';

const ABOUT_POLICIES: Answerers<PolicyQuestionName, Adoptions> = {
  actions,
  policy,
  'policy/table': policyTable,
  'policy/compare': policyCompare,
};

/** Answers every question, from parameters as text. HTTP and the command line both come here. */
export class Questions {
  private readonly answerers: Answerers<QuestionName, string>;

  constructor(
    private readonly store: Records & Pick<Store, 'clock'>,
    private readonly reader: Reader,
  ) {
    const overview = new Overview(store, reader, (tenant) =>
      this.ask(tenant, 'findings', { limit: '1' }),
    );
    const inReading =
      <Asked extends Pick<Query, 'knowledge'>, Found>(
        answer: (reading: Reading, query: Asked, records: Records) => Found | Promise<Found>,
      ) =>
      (tenant: string, query: Asked): Promise<Found> =>
        reader.read(tenant, query.knowledge, async (reading) => answer(reading, query, store));

    this.answerers = {
      check: (tenant, query) =>
        reader.readBriefly(tenant, query.knowledge, (reading) => check(reading, query)),
      why: inReading(why),
      what: inReading(what),
      who: inReading(who),
      where: inReading(where),
      when: inReading(when),
      diff: inReading(diff),
      changes: inReading(changes),
      access: inReading(access),
      events: inReading(events),
      imports: (tenant, query) => imports(store, tenant, query),
      findings: inReading(findings),
      search: inReading(search),
      members: inReading(members),
      holdings: inReading(holdings),
      recent: inReading(recent),
      resolve: inReading(resolve),
      actions: inReading(actions),
      policy: inReading(policy),
      'policy/table': inReading(policyTable),
      'policy/compare': inReading(policyCompare),
      summary: (tenant, query) => overview.summary(tenant, query),
      trends: (tenant, query) => overview.trends(tenant, query),
    };
  }

  async ask<Name extends QuestionName>(
    tenant: string,
    name: Name,
    raw: RawParameters,
  ): Promise<Answer<Name>> {
    return await this.answerers[name](tenant, parseQuery(tenant, name, raw, this.store.clock()));
  }

  async checkMany(tenant: string, raw: RawParameters, body: unknown): Promise<BatchAnswer> {
    const [given, now] = [checkedTexts(BATCH, raw), this.store.clock()];
    const queries = parseBatch(tenant, body, given, now);
    return this.reader.read(tenant, parseKnowledge(given, now), (reading) =>
      checkBatch(reading, queries),
    );
  }
}

/** The built-in editions can be read without a ledger. */
export async function askAboutEditions<Name extends PolicyQuestionName>(
  name: Name,
  raw: RawParameters,
): Promise<Answer<Name>> {
  return ABOUT_POLICIES[name](
    { adoptions: [], position: 0 },
    parseQuery('', name, raw, Date.now()),
  );
}
