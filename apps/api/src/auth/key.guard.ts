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
  AuthService,
  KEY_CACHE_TTL_MS,
  type Principal,
  type AuthScope,
} from '@whocould/auth';
import { hasErrorCode, LedgerError, ensureDefined } from '@whocould/domain';
import type { FastifyRequest } from 'fastify';

const ACCESS_METADATA_KEY = 'whocould:need';

/**
 * What a route requires. `any-key` routes show each caller only their own data. `no-key` routes reveal
 * nothing, or verify a signature themselves.
 */
type RequiredAccess = AuthScope | 'any-key' | 'no-key';

const PRINCIPAL = Symbol('principal');
type AuthenticatedRequest = FastifyRequest & { [PRINCIPAL]?: Principal };

/** The key must have the scope for the tenant in the path or, if the path has none, for all tenants. */
export function RequireAccess(required: RequiredAccess): ReturnType<typeof applyDecorators> {
  return applyDecorators(
    SetMetadata(ACCESS_METADATA_KEY, required),
    ApiExtension('x-needs', required),
    ...(required === 'no-key' ? [] : [ApiBearerAuth()]),
  );
}

export function findPrincipal(request: AuthenticatedRequest): Principal | undefined {
  return request[PRINCIPAL];
}

export function principalOf(request: AuthenticatedRequest): Principal {
  return ensureDefined(request[PRINCIPAL], 'the principal');
}

function extractBearerToken({ headers }: FastifyRequest): string {
  const secret = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1];
  if (secret === undefined)
    throw new LedgerError('unauthenticated', 'Send a key as "Authorization: Bearer KEY".');
  return secret;
}

/** The global guard. A route without `@RequireAccess` is refused to everyone. */
@Injectable()
export class KeyGuard implements CanActivate {
  constructor(private readonly authenticator: AuthService) {}

  async canActivate(context: ExecutionContext): Promise<boolean> {
    const required = Reflect.getMetadata(ACCESS_METADATA_KEY, context.getHandler()) as
      RequiredAccess | undefined;
    if (required === 'no-key') return true;
    const request = context
      .switchToHttp()
      .getRequest<FastifyRequest<{ Params: { tenant?: string } }>>();
    const principal = await this.authenticator.signIn(extractBearerToken(request), request.ip);
    if (required === undefined) throw new LedgerError('forbidden', 'This route declares no scope.');
    if (required !== 'any-key') assertAllowed(principal, required, request.params.tenant);
    (request as AuthenticatedRequest)[PRINCIPAL] = principal;
    return true;
  }

  assertStillValid(request: FastifyRequest): Promise<void> {
    return this.authenticator.assertStillValid(extractBearerToken(request));
  }

  /** Calls `end` when the request's key is revoked or expires. Returns a function that stops watching. */
  watchKey(request: FastifyRequest, end: (reason: LedgerError) => void): () => void {
    const timer = setInterval(() => {
      this.assertStillValid(request).catch(
        (error: unknown) => hasErrorCode(error, 'unauthenticated') && end(error),
      );
    }, 2 * KEY_CACHE_TTL_MS);
    return () => clearInterval(timer);
  }
}
