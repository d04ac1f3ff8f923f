export * from './kafka-bridge';
export type * from './ports';
