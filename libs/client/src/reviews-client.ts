import { type Connection, type RequestOptions, segment, type Upload } from './connection';
import type { Download } from './download';
import type { OperationParameters, Schemas } from './types';

/** The access reviews of one tenant. A listing returns one page. */
export class ReviewsClient {
  constructor(
    private readonly connection: Connection,
    private readonly base: string,
  ) {}

  start(review: Schemas['NewReview'], options?: RequestOptions): Promise<Schemas['Review']> {
    return this.connection.post(this.base, {}, JSON.stringify(review), options);
  }

  list(
    parameters?: OperationParameters<'listReviews'>,
    options?: RequestOptions,
  ): Promise<Schemas['Reviews']> {
    return this.connection.get(this.base, parameters, options);
  }

  get(
    id: string,
    parameters?: OperationParameters<'getReview'>,
    options?: RequestOptions,
  ): Promise<Schemas['Review']> {
    return this.connection.get(this.path(id), parameters, options);
  }

  items(
    id: string,
    parameters?: OperationParameters<'listReviewItems'>,
    options?: RequestOptions,
  ): Promise<Schemas['ReviewItems']> {
    return this.connection.get(`${this.path(id)}/items`, parameters, options);
  }

  removals(
    id: string,
    parameters?: OperationParameters<'listRemovals'>,
    options?: RequestOptions,
  ): Promise<Schemas['ReviewRemovals']> {
    return this.connection.get(`${this.path(id)}/removals`, parameters, options);
  }

  lateChanges(
    id: string,
    parameters?: OperationParameters<'listLateChanges'>,
    options?: RequestOptions,
  ): Promise<Schemas['ReviewLateChanges']> {
    return this.connection.get(`${this.path(id)}/late-changes`, parameters, options);
  }

  /** Records all of the decisions, or none. */
  decide(
    id: string,
    decisions: Readonly<Schemas['ReviewDecisions']>,
    options?: RequestOptions,
  ): Promise<Schemas['ReviewReceipt']> {
    return this.connection.post(
      `${this.path(id)}/decisions`,
      {},
      JSON.stringify(decisions),
      options,
    );
  }

  workbook(
    id: string,
    query?: OperationParameters<'getWorkbook'>,
    options?: RequestOptions,
  ): Promise<Download> {
    return this.connection.download(`${this.path(id)}/workbook`, {
      query,
      signal: options?.signal,
    });
  }

  decideFromWorkbook(
    id: string,
    file: Upload,
    options?: RequestOptions,
  ): Promise<Schemas['ReviewReceipt']> {
    return this.connection.post(`${this.path(id)}/workbook`, {}, file, options);
  }

  reassign(
    id: string,
    reassignment: Schemas['ReviewReassignment'],
    options?: RequestOptions,
  ): Promise<Schemas['ReviewReceipt']> {
    return this.connection.post(
      `${this.path(id)}/reassignments`,
      {},
      JSON.stringify(reassignment),
      options,
    );
  }

  signOff(id: string, options?: RequestOptions): Promise<Schemas['Review']> {
    return this.connection.post(`${this.path(id)}/sign-off`, {}, undefined, options);
  }

  close(id: string, options?: RequestOptions): Promise<Schemas['Review']> {
    return this.connection.post(`${this.path(id)}/close`, {}, undefined, options);
  }

  /** A zip archive, which `whocould verify` checks. */
  package(
    id: string,
    query?: OperationParameters<'getPackage'>,
    options?: RequestOptions,
  ): Promise<Download> {
    return this.connection.download(`${this.path(id)}/package`, { query, signal: options?.signal });
  }

  private path(id: string): string {
    return `${this.base}/${segment(id)}`;
  }
}
