import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { cache } from '../api/answers';
import { call, callTenant } from '../api/client';
import { useLive } from '../api/live';
import { Link, QueryResult } from '../components/common';
import { navigate, useUrlState } from '../state/url-state';
import { useKey } from '../state/session';
import { signOut } from '../state/single-sign-on';
import { AskView } from '../views/ask';
import { CompareView } from '../views/compare';
import { ImportsView } from '../views/imports';
import { OverviewView } from '../views/overview';
import { PersonView } from '../views/person';
import { PolicyView } from '../views/policy';
import { ReportsView } from '../views/reports';
import { SpaceView } from '../views/space';
import { UploadView } from '../views/upload/upload';
import { WebhooksView } from '../views/webhooks';
import { WhyDrawer } from '../views/why';
import { AsOfControl } from './as-of-control';
import { EmptyLedger, SignIn } from './welcome';

const EMPTY_POLL_MS = 3000;

const VIEWS = [
  ['overview', 'Overview', OverviewView],
  ['ask', 'Ask', AskView],
  ['space', 'Spaces', SpaceView],
  ['person', 'People', PersonView],
  ['compare', 'Compare', CompareView],
  ['reports', 'Reports', ReportsView],
  ['upload', 'Add files', UploadView],
  ['imports', 'Imports', ImportsView],
  ['policy', 'Policy', PolicyView],
  ['webhooks', 'Webhooks', WebhooksView],
] as const;

/** Clears the URL fields that belong to one tenant, and would be invalid in another. */
const CLEARED_SELECTION = Object.fromEntries(
  ['space', 'user', 'action', 'actions', 'second'].map((field) => [field, undefined]),
);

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

function AppLayout({ tenant, tenants }: { tenant: string; tenants: string[] }): ReactNode {
  const { view, why } = useUrlState();
  const isLive = useLive(tenant);
  const caller = useQuery({
    queryKey: ['caller', tenant],
    queryFn: () => callTenant(tenant, (client) => client.me()),
    staleTime: Infinity,
  }).data;
  const offered = VIEWS.filter(([name]) => name !== 'webhooks' || caller?.scopes.includes('admin'));
  const [current, title, View] = VIEWS.find(([name]) => name === view) ?? VIEWS[0];
  useEffect(() => void (document.title = `${title} · ${tenant} · whocould`), [title, tenant]);
  return (
    <div className="frame">
      <nav aria-label="Views">
        <span className="brand">whocould</span>
        <select
          aria-label="Tenant"
          value={tenant}
          onChange={({ target }) => navigate({ tenant: target.value, ...CLEARED_SELECTION })}
        >
          {[...new Set([...tenants, tenant])].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        {offered.map(([name, label]) => (
          <Link key={name} to={{ view: name }} aria-current={name === current ? 'page' : undefined}>
            {label}
          </Link>
        ))}
        <span className={isLive ? 'status live' : 'status'} role="status">
          {isLive ? 'Live' : 'Reconnecting'}
        </span>
        {caller?.user && <small>Signed in as {caller.user.name ?? caller.user.id}</small>}
        <button onClick={() => void signOut()}>Sign out</button>
      </nav>
      <main>
        <header>
          <h1>{title}</h1>
          {current !== 'upload' && <AsOfControl />}
        </header>
        <View key={tenant} />
        {why !== undefined && <WhyDrawer />}
      </main>
    </div>
  );
}
