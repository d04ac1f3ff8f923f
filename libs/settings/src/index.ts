export * from './settings';
export { KAFKA_SETTINGS } from './kafka-settings';
