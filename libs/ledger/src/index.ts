export * from './ledger.module';
export * from './external-systems';
export * from './standalone';
