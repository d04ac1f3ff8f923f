export * from './auth.module';
export * from './authenticator';
export * from './create-key.dto';
export * from './keys';
export * from './principal';
