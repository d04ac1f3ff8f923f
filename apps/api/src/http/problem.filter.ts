import { STATUS_CODES } from 'node:http';
import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import { canAccessTenant, FAILURE_WINDOW_MS } from '@whocould/auth';
import { type ErrorCode, LedgerError, messageOf } from '@whocould/domain';
import type { FastifyReply, FastifyRequest } from 'fastify';
import type { Logger } from 'pino';
import { callerHas, findPrincipal } from '../auth/key.guard';
import { InjectLogger } from '../operations/logger';

export const STATUS_BY_CODE: Record<ErrorCode, number> = {
  'invalid-events': 400,
  'invalid-request': 400,
  'invalid-cursor': 400,
  'unreadable-input': 400,
  'unknown-action': 400,
  'unknown-policy': 400,
  unauthenticated: 401,
  forbidden: 403,
  'unknown-group': 404,
  'unknown-import': 404,
  'unknown-item': 404,
  'unknown-review': 404,
  'unknown-route': 404,
  'unknown-space': 404,
  'unknown-tenant': 404,
  'unknown-user': 404,
  'ambiguous-name': 409,
  'event-conflict': 409,
  'review-closed': 409,
  'feed-gone': 410,
  'too-large': 413,
  'too-many-failures': 429,
  internal: 500,
  tampered: 500,
  'pack-outdated': 500,
  'invalid-settings': 500,
  'qlik-unavailable': 502,
  'issuer-unavailable': 503,
  'not-ready': 503,
  'erasure-unfinished': 503,
  'too-many-streams': 503,
  'store-busy': 503,
  'store-too-new': 503,
  'store-unavailable': 503,
  'views-behind': 503,
  'views-diverged': 503,
  'projection-failed': 503,
};

/** Replacements for messages that may name files or hosts, or come from a bug. The original is logged. */
const PUBLIC_DETAIL: Partial<Record<ErrorCode, string>> = {
  internal: "Something went wrong. The server's log has the details.",
  'store-unavailable': "The store cannot be used just now. The server's log has the details.",
};

/** Turns every failure into an RFC 9457 problem document. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(@InjectLogger() private readonly logger: Logger) {}

  catch(error: unknown, host: ArgumentsHost): void {
    const http = host.switchToHttp();
    this.send(error, http.getRequest(), http.getResponse());
  }

  send(error: unknown, request: FastifyRequest, reply: FastifyReply): void {
    const problem = this.toProblem(error, request);
    if (problem.status === 401) void reply.header('www-authenticate', 'Bearer');
    if (problem.status === 503) void reply.header('retry-after', '1');
    if (problem.status === 429) void reply.header('retry-after', String(FAILURE_WINDOW_MS / 1000));
    void reply.status(problem.status).removeHeader('content-disposition');
    // AuthZEN wants a plain message.
    if (request.routeOptions.url?.includes('/access/v1/'))
      void reply.type('text/plain; charset=utf-8').send(problem.detail);
    else void reply.type('application/problem+json').send(problem);
  }

  toProblem(error: unknown, request: FastifyRequest): { status: number; detail: string } {
    const { code, message, details, publicMessage } = hideTenantSuggestions(
      toLedgerError(error),
      request,
    );
    const status = STATUS_BY_CODE[code];
    const publicDetail = PUBLIC_DETAIL[code];
    if (
      publicDetail !== undefined ||
      code === 'issuer-unavailable' ||
      code === 'erasure-unfinished'
    )
      this.logger.error({ err: error, route: request.routeOptions.url }, 'request failed');
    const problem = {
      type: 'about:blank',
      title: STATUS_CODES[status],
      status,
      code,
      detail: publicDetail ?? publicMessage ?? message,
    };
    // Near matches and candidates come from the ledger, whereas these describe what was sent.
    const { errors, remedies, tables } = details;
    return { ...problem, ...(callerHas('read', request) ? details : { errors, remedies, tables }) };
  }
}

function toLedgerError(error: unknown): LedgerError {
  if (error instanceof LedgerError) return error;
  const status =
    error instanceof HttpException
      ? error.getStatus()
      : (error as { statusCode?: number } | null)?.statusCode;
  if (status === 404) return new LedgerError('unknown-route', 'There is no such route. See /docs.');
  const isClientError = status !== undefined && status >= 400 && status < 500;
  return new LedgerError(isClientError ? 'invalid-request' : 'internal', messageOf(error));
}

/** Only a key for all tenants may see suggestions of similar tenant names. */
function hideTenantSuggestions(error: LedgerError, request: FastifyRequest): LedgerError {
  const principal = findPrincipal(request);
  if (error.code !== 'unknown-tenant' || (principal && canAccessTenant(principal, undefined)))
    return error;
  return new LedgerError('unknown-tenant', 'This tenant has no events yet.');
}
