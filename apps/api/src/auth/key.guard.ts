import { type CanActivate, type ExecutionContext, Injectable } from '@nestjs/common';
import {
  assertAllowed,
  AuthService,
  hasScope,
  KEY_CACHE_TTL_MS,
  type Principal,
  type AuthScope,
} from '@whocould/auth';
import { hasErrorCode, LedgerError, ensureDefined } from '@whocould/domain';
import type { Importer } from '@whocould/reports';
import type { FastifyRequest } from 'fastify';

export const ACCESS_METADATA_KEY = 'whocould:need';

/**
 * What a route requires. `any-key` routes show each caller only their own data. `no-key` routes reveal
 * nothing, or verify a signature themselves.
 */
export type RequiredAccess = AuthScope | 'any-key' | 'no-key';

const PRINCIPAL = Symbol('principal');
type AuthenticatedRequest = FastifyRequest & { [PRINCIPAL]?: Principal };

export function findPrincipal(request: AuthenticatedRequest): Principal | undefined {
  return request[PRINCIPAL];
}

export function principalOf(request: AuthenticatedRequest): Principal {
  return ensureDefined(request[PRINCIPAL], 'the principal');
}

/** Whether the caller has a scope in the tenant of the request's path. */
export function callerHas(scope: AuthScope, request: AuthenticatedRequest): boolean {
  const principal = findPrincipal(request);
  const { tenant } = (request.params ?? {}) as { tenant?: string };
  return principal !== undefined && hasScope(principal, scope, tenant);
}

/** Who sends a file, and the rights that decide what its import may do and say. */
export function senderOf(request: AuthenticatedRequest): Importer {
  const { id, grants } = principalOf(request);
  const isForAll = grants.some(({ tenants }) => tenants === null);
  return {
    sender: id,
    mayRead: callerHas('read', request),
    mayBackdate: callerHas('admin', request),
    tenants: isForAll ? null : grants.flatMap(({ tenants }) => tenants ?? []),
  };
}

function requiredAccessOf(context: ExecutionContext): RequiredAccess | undefined {
  return Reflect.getMetadata(ACCESS_METADATA_KEY, context.getHandler()) as
    RequiredAccess | undefined;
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
    const required = requiredAccessOf(context);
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
