export * from './auth.module';
export * from './auth.service';
export * from './create-key.dto';
export * from './key.service';
export * from './principal';
export * from './oidc-discovery.service';
