export type * from './answers';
export * from './asking/catalogue';
export * from './asking/parameter-error';
export { checkedTexts, type RawParameters } from './asking/query';
export * from './answering';
export { BATCH } from './questions/check-batch';
export { phraseOf } from './questions/why-summary';
export * from './reading/reader';

/** Loaded on demand: only the OpenAPI document needs the schemas themselves. */
export function loadAnswerSchemas(): Promise<typeof import('./answers')> {
  return import('./answers');
}
export * from './tenants';
