import {
  type InfiniteData,
  QueryCache,
  QueryClient,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import {
  type Answer,
  type QuestionName,
  type QuestionParameters,
  WhocouldError,
} from '@whocould/client';
import { useUrlState } from '../state/url-state';
import { callTenant, hasStopped, type Parameters, type Route } from './client';

const PAGE = '200';

export type { Answer };
export type Listing<Page> = UseInfiniteQueryResult<InfiniteData<Page>>;

export const cache = new QueryClient({
  queryCache: new QueryCache({
    onError: (error, failed) => void (hasStopped(error) && renewAnswers(failed)),
  }),
  defaultOptions: {
    queries: {
      staleTime: 30_000,
      retry: (failures, error) =>
        failures < 2 &&
        error instanceof WhocouldError &&
        error.status === 503 &&
        !hasStopped(error),
    },
  },
});

/** Forgets the answers that are out of sight, and asks again for those in sight. */
export function renewAnswers(except?: unknown): Promise<void> {
  cache.removeQueries({ type: 'inactive' });
  return cache.invalidateQueries({
    predicate: (query) => query !== except && query.queryKey.length > 1 && !query.state.error,
  });
}

/** A route under the page's "as of" and "as known at". Empty fields are left out. */
export function useRoute(): (name: string, parameters?: Parameters) => Route {
  const { tenant, at, tz, knownAt } = useUrlState();
  return (name, parameters) => {
    const given = Object.entries({ at, tz, knownAt, ...parameters }).filter(([, value]) => value);
    return { tenant, name, parameters: Object.fromEntries(given) };
  };
}

/** The parameters are text from the page's URL, which the server validates. */
function ask<Name extends QuestionName>(
  { tenant, name, parameters }: Route,
  signal: AbortSignal,
): Promise<Answer<Name>> {
  return callTenant(tenant, (client) =>
    client.ask(name as Name, parameters as QuestionParameters<Name>, { signal }),
  );
}

export function useAnswer<Name extends QuestionName>(
  name: Name,
  parameters?: Parameters,
  enabled = true,
): UseQueryResult<Answer<Name>> {
  const route = useRoute()(name, parameters);
  return useQuery({
    queryKey: ['answer', route],
    queryFn: ({ signal }) => ask<Name>(route, signal),
    enabled,
  });
}

export function useListing<Name extends QuestionName>(
  name: Name,
  parameters?: Parameters,
): Listing<Answer<Name>> {
  const routeOf = useRoute();
  return useInfiniteQuery({
    queryKey: ['listing', routeOf(name, parameters)],
    queryFn: ({ pageParam: after, signal }) =>
      ask<Name>(routeOf(name, { limit: PAGE, ...parameters, after }), signal),
    initialPageParam: '',
    getNextPageParam: (page) => (page as { next?: string | null }).next,
  });
}

export function useActions(): UseQueryResult<Answer<'actions'>> {
  return useAnswer('actions', { limit: '10000' }, useUrlState().tenant !== undefined);
}

export function useHasLicences(): boolean {
  return useAnswer('summary').data?.hasLicences ?? false;
}

/** The present, which moves on whenever the answers are renewed. */
export function useNow(): string {
  const now = (): string => new Date().toISOString();
  return useQuery({ queryKey: ['now'], queryFn: now, initialData: now, gcTime: 0 }).data;
}

/** Waits for the views to catch up, then refreshes. If the wait fails, each answer reports the error itself. */
export async function renewAnswersAt(tenant: string | undefined, position: number): Promise<void> {
  await callTenant(tenant, (client) =>
    client.ask('recent', { minPosition: position, limit: 1 }),
  ).catch(() => undefined);
  await renewAnswers();
}
