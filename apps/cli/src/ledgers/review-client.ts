import type { RawParameters } from '@whocould/queries';
import type {
  ItemsResponse,
  LateChangesResponse,
  RemovalsResponse,
  ReviewReceipt,
  ReviewResponse,
  ReviewsResponse,
} from '@whocould/reviews';

/** The access reviews of one tenant, from local data or from a server. */
export interface ReviewClient {
  start(review: object): Promise<ReviewResponse>;
  list(parameters: RawParameters): Promise<ReviewsResponse>;
  show(id: string, parameters: RawParameters): Promise<ReviewResponse>;
  items(id: string, parameters: RawParameters): Promise<ItemsResponse>;
  removals(id: string, parameters: RawParameters): Promise<RemovalsResponse>;
  lateChanges(id: string, parameters: RawParameters): Promise<LateChangesResponse>;
  decide(id: string, decisions: readonly object[]): Promise<ReviewReceipt>;
  decideFromWorkbook(id: string, file: Uint8Array): Promise<ReviewReceipt>;
  reassign(id: string, reassignment: object): Promise<ReviewReceipt>;
  signOff(id: string): Promise<ReviewResponse>;
  close(id: string): Promise<ReviewResponse>;
  workbook(id: string, parameters: RawParameters): Promise<AsyncIterable<Uint8Array>>;
  package(id: string, parameters: RawParameters): Promise<AsyncIterable<Uint8Array>>;
}
