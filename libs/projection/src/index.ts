export * from './candidates';
export * from './fingerprint';
export * from './loaded-history';
export * from './projector';
export * from './standing-codec';
export * from './background-projector';
export * from './view-watch';
export type { Failure } from './worker-messages';
export * from './lag';
