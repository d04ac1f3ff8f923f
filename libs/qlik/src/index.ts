export * from './events/qlik-input-format';
export * from './events/qlik-translator';
export * from './qlik.module';
export * from './snapshot/saved-lists';
export * from './snapshot/qlik-snapshot.service';
export * from './sync/qlik-sync.factory';
export * from './sync/qlik-sync';
export * from './webhook';
