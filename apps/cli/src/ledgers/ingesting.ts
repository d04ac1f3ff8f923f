// Loaded only by commands that store events, since it brings NestJS and the validators with it.
export { createIngestor, spooled } from '@whocould/ingest';
