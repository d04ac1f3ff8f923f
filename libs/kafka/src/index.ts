export * from './kafka-bridge';
export type { Observer, Occurrence } from './ports';
