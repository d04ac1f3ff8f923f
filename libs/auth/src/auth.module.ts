import { Module } from '@nestjs/common';
import { AuthService } from './auth.service';
import { KeyService } from './key.service';
import { OidcDiscoveryService } from './oidc-discovery.service';

const SERVICES = [KeyService, AuthService, OidcDiscoveryService];

/** Makes and revokes keys, and finds out who a key or a token belongs to. */
@Module({ providers: SERVICES, exports: SERVICES })
export class AuthModule {}
