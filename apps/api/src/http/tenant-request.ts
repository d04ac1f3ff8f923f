import { validateParameters, type RawParameters } from '@whocould/queries';
import type { FastifyRequest } from 'fastify';

export type TenantRequest = FastifyRequest<{
  Params: { tenant: string };
  Querystring: RawParameters;
}>;

/** Rejects any query parameter, so that something like `?dryRun=1` is never silently ignored. */
export function assertNoParameters(query: RawParameters): void {
  validateParameters({ required: [], optional: [] }, query);
}

export function tenantWithoutParameters({ params, query }: TenantRequest): string {
  assertNoParameters(query);
  return params.tenant;
}
