export * from './settings';
export { KAFKA_SETTINGS } from './kafka-settings';
export { DEFAULT_TENANT, QLIK_SETTINGS } from './qlik-settings';
export { ACCESS_SETTINGS } from './access-settings';
