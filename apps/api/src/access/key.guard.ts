import {
  type CanActivate,
  type CustomDecorator,
  type ExecutionContext,
  Injectable,
  SetMetadata,
} from '@nestjs/common';
import { LedgerError } from '@whocould/domain';
import type { FastifyRequest } from 'fastify';
import { Keys } from './keys';

const OPEN = 'whocould:open';

/** Marks a controller whose routes reveal nothing about any ledger, or check a signature themselves. */
export function NeedsNoKey(): CustomDecorator {
  return SetMetadata(OPEN, true);
}

/** Guards every route, so that a new one is closed unless it says otherwise. */
@Injectable()
export class KeyGuard implements CanActivate {
  constructor(private readonly keys: Keys) {}

  canActivate(context: ExecutionContext): boolean {
    const { authorization = '' } = context.switchToHttp().getRequest<FastifyRequest>().headers;
    const key = /^Bearer +(.+)$/i.exec(authorization)?.[1];
    if (key !== undefined && this.keys.accepts(key)) return true;
    if (Reflect.getMetadata(OPEN, context.getClass()) === true) return true;
    const message =
      key === undefined ? 'Send a key as "Authorization: Bearer KEY".' : 'The key is not valid.';
    throw new LedgerError('unauthenticated', message);
  }
}
