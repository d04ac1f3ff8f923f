export type * from './answers';
export * from './asking/catalogue';
export * from './asking/import-parameters';
export * from './asking/parameters';
export * from './asking/quarantine-parameters';
export * from './asking/query';
export * from './answering';
export * from './feed-follower';
export { decodeFeedCursor } from './questions/feed-cursor';
export { BATCH } from './questions/check-batch';
export * from './state/tenant-state';
export type { Reading } from './reading/reading';
export type { Names } from './reading/names';
export * from './reading/comparison';
export * from './questions/simulate';
export { recordFields } from './questions/fields';
export { parseTime } from './asking/times';
export * from './answers/wording';
export * from './reading/reader';

/** Loaded on demand: only the OpenAPI document needs the schemas themselves. */
export function loadAnswerSchemas(): Promise<typeof import('./answers')> {
  return import('./answers');
}
export * from './tenants';
export * from './asking/audit-catalogue';
export * from './holdings/cohort';
export * from './holdings/holding-rows';
export { caveatsOn, distinctCaveats } from './caveats/caveats';
