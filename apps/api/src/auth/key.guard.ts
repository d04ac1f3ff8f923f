import {
  applyDecorators,
  type CanActivate,
  type ExecutionContext,
  Injectable,
  SetMetadata,
} from '@nestjs/common';
import { ApiBearerAuth, ApiExtension } from '@nestjs/swagger';
import {
  assertAllowed,
  Authenticator,
  KEY_MEMORY_MS,
  type Principal,
  type Scope,
} from '@whocould/auth';
import { hasCode, LedgerError, present } from '@whocould/domain';
import type { FastifyRequest } from 'fastify';

const NEED = 'whocould:need';

/** `any-key` is for a route that shows each caller only what is theirs. `no-key` reveals nothing, or checks a signature itself. */
type Need = Scope | 'any-key' | 'no-key';

const PRINCIPAL = Symbol('principal');
type SignedIn = FastifyRequest & { [PRINCIPAL]?: Principal };

/** A scope holds for the tenant in the route's path or, where it has none, must hold for all tenants. */
export function Needs(need: Need): ReturnType<typeof applyDecorators> {
  return applyDecorators(
    SetMetadata(NEED, need),
    ApiExtension('x-needs', need),
    ...(need === 'no-key' ? [] : [ApiBearerAuth()]),
  );
}

export function principalIfAny(request: SignedIn): Principal | undefined {
  return request[PRINCIPAL];
}

export function principalOf(request: SignedIn): Principal {
  return present(request[PRINCIPAL], 'the principal');
}

function secretOf({ headers }: FastifyRequest): string {
  const secret = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
  if (secret === undefined)
    throw new LedgerError('unauthenticated', 'Send a key as "Authorization: Bearer KEY".');
  return secret;
}

/** Guards every route. One that declares no need is closed to all. */
@Injectable()
export class KeyGuard implements CanActivate {
  constructor(private readonly authenticator: Authenticator) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const need = Reflect.getMetadata(NEED, context.getHandler()) as Need | undefined;
    if (need === 'no-key') return true;
    const request = context
      .switchToHttp()
      .getRequest<FastifyRequest<{ Params: { tenant?: string } }>>();
    const principal = await this.authenticator.signIn(secretOf(request), request.ip);
    if (need === undefined) throw new LedgerError('forbidden', 'This route declares no scope.');
    if (need !== 'any-key') assertAllowed(principal, need, request.params.tenant);
    (request as SignedIn)[PRINCIPAL] = principal;
    return true;
  }

  assertStillValid(request: FastifyRequest): Promise<void> {
    return this.authenticator.assertStillValid(secretOf(request));
  }

  /** Calls `end` once the request's key is revoked or expires. Returns what stops the watch. */
  watch(request: FastifyRequest, end: (reason: LedgerError) => void): () => void {
    const timer = setInterval(() => {
      this.assertStillValid(request).catch(
        (error: unknown) => hasCode(error, 'unauthenticated') && end(error),
      );
    }, 2 * KEY_MEMORY_MS);
    return () => clearInterval(timer);
  }
}
