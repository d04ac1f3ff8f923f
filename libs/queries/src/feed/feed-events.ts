import type { ErrorDetails } from '@whocould/domain';
import type { FeedChange } from '../responses/shared-schemas';
import { decodeFeedCursor } from './feed-cursor';

/** A CloudEvent that the ledger sends to Kafka or to a webhook. */
export interface FeedEvent<Data extends object = object> {
  readonly specversion: '1.0';
  readonly source: string;
  readonly tenantid: string;
  readonly datacontenttype: 'application/json';
  readonly id: string;
  readonly type: string;
  readonly subject?: string;
  readonly data: Data;
}

export function feedEvent<Data extends object>(
  tenant: string,
  attributes: Pick<FeedEvent<Data>, 'id' | 'type' | 'subject' | 'data'>,
): FeedEvent<Data> {
  const source = `/v1/tenants/${encodeURIComponent(tenant)}/changes`;
  return {
    specversion: '1.0',
    source,
    tenantid: tenant,
    datacontenttype: 'application/json',
    ...attributes,
  };
}

export function changeEvent(tenant: string, change: FeedChange): FeedEvent<FeedChange> {
  return feedEvent(tenant, {
    id: change.cursor,
    type: 'access.changed',
    subject: change.user,
    data: change,
  });
}

/** Tells a consumer that the feed of its cursor is gone. `next` is any cursor of the new feed. */
export function feedRestartedEvent(
  tenant: string,
  cursor: string | undefined,
  next: string,
  { resumeAfter }: ErrorDetails,
): FeedEvent {
  // A second restart may come before the cursor has moved, and must not be dropped as a repeat of the first.
  const id = `after-${cursor ?? ''}-to-${decodeFeedCursor(next).feedId}`;
  const data = resumeAfter === undefined ? {} : { reason: 'erasure' };
  return feedEvent(tenant, { id, type: 'feed.restarted', data });
}
