export * from './authenticator';
export * from './keys';
export * from './principal';
