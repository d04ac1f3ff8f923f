export * from './access-settings';
export * from './config.module';
export * from './kafka-settings';
export * from './parsers';
export * from './qlik-settings';
export * from './settings';
export * from './role-mapping';
