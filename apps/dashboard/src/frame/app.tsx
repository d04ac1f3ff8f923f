import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useEffect } from 'react';
import { cache } from '../api/answers';
import { read, type Schemas } from '../api/client';
import { useLive } from '../api/live';
import { Link, Loaded } from '../parts/basics';
import { go, useAddress } from '../state/address';
import { setKey, useKey } from '../state/session';
import { Ask } from '../views/ask';
import { Compare } from '../views/compare';
import { Imports } from '../views/imports';
import { Overview } from '../views/overview';
import { PersonView } from '../views/person';
import { Policy } from '../views/policy';
import { Reports } from '../views/reports';
import { SpaceView } from '../views/space';
import { Why } from '../views/why';
import { AsOf } from './as-of';
import { EmptyLedger, SignIn } from './welcome';

const EMPTY_POLL_MS = 3000;

const VIEWS = [
  ['overview', 'Overview', Overview],
  ['ask', 'Ask', Ask],
  ['space', 'Spaces', SpaceView],
  ['person', 'People', PersonView],
  ['compare', 'Compare', Compare],
  ['reports', 'Reports', Reports],
  ['imports', 'Imports', Imports],
  ['policy', 'Policy', Policy],
] as const;

/** These name things of one tenant, which another would refuse. */
const NOTHING_CHOSEN = Object.fromEntries(
  ['space', 'user', 'action', 'actions', 'second'].map((field) => [field, undefined]),
);

export function App(): ReactNode {
  const key = useKey();
  // What one key was shown must not be left for the next.
  useEffect(() => {
    if (key === null) cache.clear();
  }, [key]);
  return key === null ? <SignIn /> : <SignedIn />;
}

function SignedIn(): ReactNode {
  const { tenant } = useAddress();
  const tenants = useQuery({
    queryKey: ['tenants'],
    queryFn: async () =>
      (await read<Schemas['Tenants']>('v1/tenants')).items.map((each) => each.tenant),
    refetchInterval: ({ state }) => state.data?.length === 0 && EMPTY_POLL_MS,
  });
  const first = tenants.data?.[0];
  useEffect(() => {
    if (tenant === undefined && first !== undefined) go({ tenant: first }, { replace: true });
  }, [tenant, first]);
  return (
    <Loaded query={tenants}>
      {(all) =>
        all.length === 0 ? (
          <EmptyLedger />
        ) : (
          tenant !== undefined && <Frame tenant={tenant} tenants={all} />
        )
      }
    </Loaded>
  );
}

function Frame({ tenant, tenants }: { tenant: string; tenants: string[] }): ReactNode {
  const [{ view, why }, isLive] = [useAddress(), useLive(tenant)];
  const [current, title, View] = VIEWS.find(([name]) => name === view) ?? VIEWS[0];
  useEffect(() => void (document.title = `${title} · ${tenant} · whocould`), [title, tenant]);
  return (
    <div className="frame">
      <nav aria-label="Views">
        <span className="brand">whocould</span>
        <select
          aria-label="Tenant"
          value={tenant}
          onChange={({ target }) => go({ tenant: target.value, ...NOTHING_CHOSEN })}
        >
          {[...new Set([...tenants, tenant])].map((name) => (
            <option key={name}>{name}</option>
          ))}
        </select>
        {VIEWS.map(([name, label]) => (
          <Link key={name} to={{ view: name }} aria-current={name === current ? 'page' : undefined}>
            {label}
          </Link>
        ))}
        <span className={isLive ? 'status live' : 'status'} role="status">
          {isLive ? 'Live' : 'Reconnecting'}
        </span>
        <button onClick={() => setKey(null)}>Sign out</button>
      </nav>
      <main>
        <header>
          <h1>{title}</h1>
          <AsOf />
        </header>
        <View key={tenant} />
        {why !== undefined && <Why />}
      </main>
    </div>
  );
}
