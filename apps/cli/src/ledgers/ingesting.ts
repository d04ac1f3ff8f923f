// Loaded only by commands that store events, since it brings NestJS and the validators with it.
export { createIngestServices } from '@whocould/ingest';
export { assembleLists, QlikSync, Snapshots } from '@whocould/qlik';
