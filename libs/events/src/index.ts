export type * from './cloud-event';
export * from './directory-changes/list.events';
export * from './event-envelope';
export * from './event-catalog';
export type * from './event-family';
export * from './event-parser';
export * from './event-translator';
export * from './events.module';
export type * from './ledger-event';
