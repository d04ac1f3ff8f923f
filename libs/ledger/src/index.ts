export * from './ledger.module';
export * from './other-systems';
export * from './standalone';
