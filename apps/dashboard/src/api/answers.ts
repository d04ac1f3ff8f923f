import {
  type InfiniteData,
  QueryCache,
  QueryClient,
  useInfiniteQuery,
  type UseInfiniteQueryResult,
  useQuery,
  type UseQueryResult,
} from '@tanstack/react-query';
import { useUrlState } from '../state/url-state';
import { hasStopped, type Parameters, read, Refusal, type Schemas, tenantPath } from './client';

const PAGE = '200';

type NameOf<Schema> = Schema extends `${infer Name}Answer` ? Uncapitalize<Name> : never;
type Question = NameOf<keyof Schemas>;
export type Answer<Name extends Question> = Schemas[`${Capitalize<Name>}Answer` & keyof Schemas];
export type Listing<Page> = UseInfiniteQueryResult<InfiniteData<Page>>;

export const cache = new QueryClient({
  queryCache: new QueryCache({
    onError: (error, failed) => void (hasStopped(error) && renewAnswers(failed)),
  }),
  defaultOptions: {
    queries: {
      staleTime: 30_000,
      retry: (failures, error) =>
        failures < 2 && error instanceof Refusal && error.status === 503 && !hasStopped(error),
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

/** The path of a route, under the page's "as of" and "as known at". */
export function usePath(): (route: string, parameters?: Parameters) => string {
  const { tenant, at, tz, knownAt } = useUrlState();
  return (route, parameters) =>
    tenantPath(
      tenant,
      route.replace(/[A-Z]/, (letter) => `/${letter.toLowerCase()}`),
      { at, tz, knownAt, ...parameters },
    );
}

export function useAnswer<Name extends Question>(
  name: Name,
  parameters?: Parameters,
  enabled = true,
): UseQueryResult<Answer<Name>> {
  const path = usePath()(name, parameters);
  return useQuery({
    queryKey: [name, path],
    queryFn: ({ signal }) => read<Answer<Name>>(path, signal),
    enabled,
  });
}

export function useListing<Name extends Question>(
  name: Name,
  parameters?: Parameters,
): Listing<Answer<Name>> {
  const pathOf = usePath();
  return useInfiniteQuery({
    queryKey: ['listing', pathOf(name, parameters)],
    queryFn: ({ pageParam: after, signal }) =>
      read<Answer<Name>>(pathOf(name, { limit: PAGE, ...parameters, after }), signal),
    initialPageParam: '',
    getNextPageParam: (page) => (page as { next?: string | null }).next,
  });
}

export function useActions(): UseQueryResult<Answer<'actions'>> {
  return useAnswer('actions', { limit: '10000' });
}

export function useHasLicences(): boolean {
  return useAnswer('summary').data?.hasLicences ?? false;
}

/** The present, which moves on whenever the answers are renewed. */
export function useNow(): string {
  const now = (): string => new Date().toISOString();
  return useQuery({ queryKey: ['now'], queryFn: now, initialData: now, gcTime: 0 }).data;
}
