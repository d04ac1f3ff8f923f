// Hooks for a tenant's routes that are not questions, such as those of reviews.
import { useInfiniteQuery, useQuery, type UseQueryResult } from '@tanstack/react-query';
import type { RequestOptions, Schemas, TenantClient } from '@whocould/client';
import { useUrlState } from '../state/url-state';
import type { Listing } from './answers';
import { callTenant } from './client';

/** `key` must hold everything, other than the tenant, that the request depends on. */
export function useRequest<Result>(
  [name, ...key]: readonly [string, ...unknown[]],
  request: (client: TenantClient, options: RequestOptions) => Promise<Result>,
  enabled = true,
): UseQueryResult<Result> {
  const { tenant } = useUrlState();
  return useQuery({
    queryKey: [name, { tenant, name }, ...key],
    queryFn: ({ signal }) => callTenant(tenant, (client) => request(client, { signal })),
    enabled,
  });
}

export function usePagedRequest<Page extends { next: string | null }>(
  [name, ...key]: readonly [string, ...unknown[]],
  request: (
    client: TenantClient,
    after: string | undefined,
    options: RequestOptions,
  ) => Promise<Page>,
  refetchInterval?: number,
): Listing<Page> {
  const { tenant } = useUrlState();
  return useInfiniteQuery({
    queryKey: [name, { tenant, name }, ...key],
    queryFn: ({ pageParam, signal }) =>
      callTenant(tenant, (client) => request(client, pageParam || undefined, { signal })),
    refetchInterval,
    initialPageParam: '',
    getNextPageParam: (page) => page.next,
  });
}

/** The signed-in person's scopes in this tenant, and which of its users they are. */
export function useCaller(): UseQueryResult<Schemas['Caller']> {
  return useRequest(['caller'], (client, options) => client.me(options));
}

export function useHasScope(scope: Schemas['Caller']['scopes'][number]): boolean {
  return useCaller().data?.scopes.includes(scope) ?? false;
}
