export * from './log/event-log';
export * from './records/key-store';
export * from './store';
export type * from './views/access-table';
export type * from './views/entity-table';
export type * from './views/event-table';
export type * from './views/feed-table';
export type * from './views/label-table';
export type * from './views/standing-table';
export * from './views/tenant-views';
export * from './views/view-store';
export type * from './views/fact-table';
export * from './log/export-format';
export * from './records/quarantine-store';
export { entriesAt, entriesBetween } from './log/reading';
export type { Outbox } from './outbox/outbox';
export type { WriteOptions } from './sql/database';
export type { Beginning } from './views/beginning-table';
export type { Properties } from './records/properties';
export { identityOfStored } from './log/identity';
export type * from './records/audit-trail';
export { canonicalJson } from './log/canonical-json';
export * from './tree/hashing';
export { TILE_WIDTH } from './tree/tile-table';
export type * from './tree/tree';
export * from './views/pending-views';
export { Pool } from './sql/pool';
export * from './log/position-set';
export type {
  DisputedRow,
  ImportConflict,
  ImportDetails,
  ImportRecord,
  ImportStore,
} from './records/import-store';
export type * from './views/retraction-table';
