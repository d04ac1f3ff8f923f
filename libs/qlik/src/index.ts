export { assembleLists, type SavedPart } from './snapshot/saved-lists';
export * from './snapshot/snapshots';
export * from './sync/qlik-sync';
export * from './webhook';
