export * from './server';
export { newKey } from './access/keys';
