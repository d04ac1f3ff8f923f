export { type KeysClient, type QuarantineClient, WhocouldClient } from './client';
export type { ClientOptions, Query, RequestOptions, Upload } from './connection';
export type { Download } from './download';
export { hasCode, WhocouldError, type WhocouldErrorCode } from './error';
export type { FeedPage, FollowOptions } from './feed';
export type { ReviewsClient } from './reviews-client';
export type { TenantClient } from './tenant-client';
export type * from './types';
export type { WebhooksClient } from './webhooks-client';
