export * from './events/qlik-input';
export * from './events/qlik-translator';
export * from './qlik.module';
export * from './snapshot/saved-lists';
export * from './snapshot/snapshots';
export * from './sync/qlik-sync.factory';
export * from './sync/qlik-sync';
export * from './webhook';
