import { Module } from '@nestjs/common';
import { AuthService } from './auth.service';
import { KeyService } from './key.service';

/** Makes and revokes keys, and finds out who a key or a token belongs to. */
@Module({ providers: [KeyService, AuthService], exports: [KeyService, AuthService] })
export class AuthModule {}
