// Loaded only by commands that store events, since it brings NestJS and the validators with it.
export { bytesOf, createIngestServices, spooled } from '@whocould/ingest';
