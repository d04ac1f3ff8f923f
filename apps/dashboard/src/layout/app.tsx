import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { cache } from '../api/answers';
import { call } from '../api/client';
import { useCaller } from '../api/requests';
import { QueryResult } from '../components/common';
import { navigate, useUrlState } from '../state/url-state';
import { useKey } from '../state/session';
import { Frame } from './frame';
import { EmptyLedger, SignIn } from './welcome';

const EMPTY_POLL_MS = 3000;

export function App({ signInError }: { signInError?: Error }): ReactNode {
  const key = useKey();
  // Clear cached answers on sign-out, so that the next key cannot see them.
  useEffect(() => {
    if (key === null)
      cache.removeQueries({ predicate: ({ queryKey }) => queryKey[0] !== 'provider' });
  }, [key]);
  return key === null ? <SignIn failure={signInError} /> : <AuthenticatedApp />;
}

function AuthenticatedApp(): ReactNode {
  const { tenant } = useUrlState();
  const tenants = useQuery({
    queryKey: ['tenants'],
    queryFn: async () =>
      (await call((client) => client.tenants())).items.map((each) => each.tenant),
    refetchInterval: ({ state }) => state.data?.length === 0 && EMPTY_POLL_MS,
  });
  const first = tenants.data?.[0];
  useEffect(() => {
    if (tenant === undefined && first !== undefined) navigate({ tenant: first }, { replace: true });
  }, [tenant, first]);
  return (
    <QueryResult query={tenants}>
      {(all) =>
        all.length === 0 ? (
          <EmptyLedger />
        ) : (
          tenant !== undefined && <AppLayout tenant={tenant} tenants={all} />
        )
      }
    </QueryResult>
  );
}

/** Waits to learn who is signed in, so that a reviewer's page asks nothing that they may not. */
function AppLayout(props: { tenant: string; tenants: string[] }): ReactNode {
  const { data, isFetched } = useCaller();
  return isFetched && <Frame {...props} caller={data} />;
}
