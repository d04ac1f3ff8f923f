import { checkedTexts, type RawParameters } from '@whocould/queries';
import type { FastifyRequest } from 'fastify';

export type TenantRequest = FastifyRequest<{
  Params: { tenant: string };
  Querystring: RawParameters;
}>;

/** For routes without parameters, where `?dryRun=1` must not be ignored. */
export function refuseParameters(query: RawParameters): void {
  checkedTexts({ required: [], optional: [] }, query);
}

export function onlyTenantOf({ params, query }: TenantRequest): string {
  refuseParameters(query);
  return params.tenant;
}
