import { Module } from '@nestjs/common';
import { Authenticator } from './authenticator';
import { Keys } from './keys';

/** Makes and revokes keys, and finds out who a key or a token belongs to. */
@Module({ providers: [Keys, Authenticator], exports: [Keys, Authenticator] })
export class AuthModule {}
