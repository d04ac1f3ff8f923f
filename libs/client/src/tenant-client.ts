import {
  type Connection,
  type Query,
  type RequestOptions,
  segment,
  type Upload,
} from './connection';
import type { Download } from './download';
import { type FeedPage, followFeed, type FollowOptions } from './feed';
import { ReviewsClient } from './reviews-client';
import type {
  Answer,
  Item,
  LedgerEvent,
  OperationParameters,
  PackName,
  PackParameters,
  PagedQuestionName,
  QuestionName,
  QuestionParameters,
  ReportName,
  ReportParameters,
  Schemas,
} from './types';
import { WebhooksClient } from './webhooks-client';

/** The routes of one tenant. */
export class TenantClient {
  readonly webhooks: WebhooksClient;
  readonly reviews: ReviewsClient;
  private readonly base: string;

  constructor(
    private readonly connection: Connection,
    readonly name: string,
  ) {
    this.base = `v1/tenants/${segment(name)}`;
    this.webhooks = new WebhooksClient(connection, `${this.base}/webhooks`);
    this.reviews = new ReviewsClient(connection, `${this.base}/reviews`);
  }

  /** Asks a question. If its answer has pages, this returns one of them. */
  ask<Name extends QuestionName>(
    name: Name,
    parameters: QuestionParameters<Name>,
    options?: RequestOptions,
  ): Promise<Answer<Name>> {
    return this.get(name, parameters as Query, options);
  }

  /** Yields every page of an answer. Each is fetched only when the caller is ready for it. */
  async *pages<Name extends PagedQuestionName>(
    name: Name,
    parameters: QuestionParameters<Name>,
    options?: RequestOptions,
  ): AsyncGenerator<Answer<Name>> {
    let page = await this.ask(name, parameters, options);
    yield page;
    while (page.next) {
      page = await this.ask(name, { ...parameters, after: page.next }, options);
      yield page;
    }
  }

  /** Yields the items of every page. Use `pages` to see an answer's other fields, such as caveats. */
  async *items<Name extends PagedQuestionName>(
    name: Name,
    parameters: QuestionParameters<Name>,
    options?: RequestOptions,
  ): AsyncGenerator<Item<Name>> {
    for await (const { items } of this.pages(name, parameters, options))
      yield* items as Item<Name>[];
  }

  /** Follows the change feed until the signal aborts, and resumes after a break without a gap. */
  follow(
    parameters: OperationParameters<'followChanges'> = {},
    options: FollowOptions = {},
  ): AsyncGenerator<FeedPage> {
    return followFeed(this.connection, `${this.base}/changes`, parameters, options);
  }

  checkMany(
    checks: Readonly<Schemas['Checks']>,
    parameters?: OperationParameters<'checkMany'>,
    options?: RequestOptions,
  ): Promise<Schemas['ChecksAnswer']> {
    return this.post('check', parameters, JSON.stringify(checks), options);
  }

  /** Stores all of the events, or none. */
  append(events: readonly LedgerEvent[], options?: RequestOptions): Promise<Schemas['Receipt']> {
    return this.post('events', {}, JSON.stringify(events), options);
  }

  importFile(
    file: Upload,
    parameters?: OperationParameters<'importFile'>,
    options?: RequestOptions,
  ): Promise<Schemas['Receipt']> {
    return this.post('imports', parameters, file, options);
  }

  /** Imports files that together are the complete list at one time. */
  importList(
    files: readonly { name: string; content: Blob }[],
    parameters: OperationParameters<'importFile'> & { list: string },
    options?: RequestOptions,
  ): Promise<Schemas['Receipt']> {
    const form = new FormData();
    for (const { name, content } of files) form.append('file', content, name);
    return this.post('imports', parameters, form, options);
  }

  mappings(options?: RequestOptions): Promise<Schemas['Mappings']> {
    return this.get('mappings', {}, options);
  }

  importSnapshot(
    lists: readonly { name: string; content: unknown }[],
    parameters?: OperationParameters<'importSnapshot'>,
    options?: RequestOptions,
  ): Promise<Schemas['SnapshotOutcome']> {
    return this.post('qlik/snapshots', parameters, JSON.stringify(lists), options);
  }

  adoptPolicy(
    file: Upload,
    parameters?: OperationParameters<'adoptPolicy'>,
    options?: RequestOptions,
  ): Promise<Schemas['Receipt']> {
    return this.post('policy', parameters, file, options);
  }

  retract(
    parameters: OperationParameters<'retract'>,
    options?: RequestOptions,
  ): Promise<Schemas['Retracted']> {
    return this.post('retractions', parameters, undefined, options);
  }

  /** It cannot be undone. With `dryRun`, it shows what would go. */
  erase(request: Schemas['Erase'], options?: RequestOptions): Promise<Schemas['Erased']> {
    return this.post('erasures', {}, JSON.stringify(request), options);
  }

  /** Shows what the events would change. They may be a list, or the content of a file. */
  simulate(
    events: readonly Partial<LedgerEvent>[] | Upload,
    parameters?: OperationParameters<'simulate'>,
    options?: RequestOptions,
  ): Promise<Schemas['Simulation']> {
    const body = Array.isArray(events) ? JSON.stringify(events) : (events as Upload);
    return this.post('simulate', parameters, body, options);
  }

  /** Only `separation-of-duties` takes `rules`. */
  report<Name extends ReportName>(
    name: Name,
    parameters: ReportParameters<Name>,
    { rules, signal }: RequestOptions & { rules?: Readonly<Schemas['DutyRules']> } = {},
  ): Promise<Download> {
    return this.connection.download(`${this.base}/reports/${name}`, {
      query: parameters,
      signal,
      ...(rules === undefined ? {} : { method: 'POST', body: JSON.stringify(rules) }),
    });
  }

  /** The report of leavers, from a roster in CSV, xlsx or ods. */
  leavers(
    roster: Upload,
    query?: OperationParameters<'leavers'>,
    options?: RequestOptions,
  ): Promise<Download> {
    return this.connection.download(`${this.base}/reports/leavers`, {
      method: 'POST',
      query,
      body: roster,
      signal: options?.signal,
    });
  }

  reportRuns(
    parameters?: OperationParameters<'listRuns'>,
    options?: RequestOptions,
  ): Promise<Schemas['Runs']> {
    return this.get('reports/runs', parameters, options);
  }

  pack<Name extends PackName>(
    name: Name,
    parameters: PackParameters<Name>,
    options?: RequestOptions,
  ): Promise<Schemas['Pack']> {
    return this.get(`packs/${name}`, parameters, options);
  }

  /** The caller's scopes in this tenant, and which of its users they are. */
  me(options?: RequestOptions): Promise<Schemas['Caller']> {
    return this.get('me', {}, options);
  }

  checkpoint(options?: RequestOptions): Promise<Schemas['Checkpoint']> {
    return this.get('checkpoint', {}, options);
  }

  proveInclusion(
    parameters: OperationParameters<'proveInclusion'>,
    options?: RequestOptions,
  ): Promise<Schemas['InclusionProof']> {
    return this.get('proofs/inclusion', parameters, options);
  }

  proveConsistency(
    parameters: OperationParameters<'proveConsistency'>,
    options?: RequestOptions,
  ): Promise<Schemas['ConsistencyProof']> {
    return this.get('proofs/consistency', parameters, options);
  }

  /** The whole log, as NDJSON. */
  export(options?: RequestOptions): Promise<Download> {
    return this.download('export', {}, options);
  }

  rebuild(options?: RequestOptions): Promise<Schemas['Rebuilt']> {
    return this.post('rebuild', {}, undefined, options);
  }

  /** Reads any of the tenant's GET routes, such as `packs/why`, as a file to be saved. */
  download(route: string, query?: Query, options?: RequestOptions): Promise<Download> {
    return this.connection.download(`${this.base}/${route}`, { query, signal: options?.signal });
  }

  private get<Body>(route: string, query?: Query, options?: RequestOptions): Promise<Body> {
    return this.connection.get(`${this.base}/${route}`, query, options);
  }

  private post<Body>(
    route: string,
    query?: Query,
    body?: Upload | FormData,
    options?: RequestOptions,
  ): Promise<Body> {
    return this.connection.post(`${this.base}/${route}`, query, body, options);
  }
}
