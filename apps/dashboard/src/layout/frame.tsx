import type { Schemas } from '@whocould/client';
import { type ReactNode, useEffect } from 'react';
import { useLive } from '../api/live';
import { EmptyState, Link } from '../components/common';
import { signOut } from '../state/single-sign-on';
import { navigate, useUrlState } from '../state/url-state';
import { WhyDrawer } from '../views/why';
import { AsOfControl, ZoneField } from './as-of-control';
import { linkTo, SECTIONS, type View } from './sections';
import { TimeSlider } from './time-slider';

/** Clears the URL fields that belong to one tenant, and would be invalid in another. */
const CLEARED_SELECTION = Object.fromEntries(
  ['space', 'user', 'group', 'app', 'review', 'reviewer', 'action', 'actions', 'second'].map(
    (field) => [field, undefined],
  ),
);

/** `caller` is undefined if the server could not say who that is. Every view is then offered. */
export function Frame({
  tenant,
  tenants,
  caller,
}: {
  tenant: string;
  tenants: string[];
  caller: Schemas['Caller'] | undefined;
}): ReactNode {
  const { view: name, why } = useUrlState();
  const isOffered = ({ scope = 'read' }: Pick<View, 'scope'>): boolean =>
    caller?.scopes.includes(scope) ?? true;
  const all = SECTIONS.flatMap(({ views }) => views);
  const view = all.find((each) => each.name === name) ?? all.find(isOffered);
  const section = SECTIONS.find(({ views }) => view && views.includes(view));
  const tabs = section?.views.filter(isOffered) ?? [];
  useEffect(
    () => void (document.title = `${view?.label ?? ''} · ${tenant} · whocould`),
    [view, tenant],
  );
  return (
    <div className="frame">
      <nav aria-label="Views">
        <span className="brand">whocould</span>
        <select
          aria-label="Tenant"
          value={tenant}
          onChange={({ target }) => navigate({ tenant: target.value, ...CLEARED_SELECTION })}
        >
          {[...new Set([...tenants, tenant])].map((each) => (
            <option key={each}>{each}</option>
          ))}
        </select>
        <div className="sections">
          {SECTIONS.map((each) => {
            const first = each.views.find(isOffered);
            return (
              first && (
                <Link
                  key={each.label}
                  to={linkTo(first)}
                  aria-current={each === section ? 'page' : undefined}
                >
                  {each.label}
                </Link>
              )
            );
          })}
        </div>
        <div className="session">
          {isOffered({}) && <LiveStatus tenant={tenant} />}
          {caller?.user && <small>Signed in as {caller.user.name ?? caller.user.id}</small>}
          <button onClick={() => void signOut()}>Sign out</button>
        </div>
      </nav>
      <main>
        <header>
          <h1>{section?.label}</h1>
          {view?.time === undefined ? (
            <AsOfControl />
          ) : (
            view.time === 'zone' && (
              <div className="as-of">
                <ZoneField />
              </div>
            )
          )}
        </header>
        {tabs.length > 1 && (
          <nav className="tabs" aria-label={section?.label}>
            {tabs.map((each) => (
              <Link
                key={each.name}
                to={linkTo(each)}
                aria-current={each === view ? 'page' : undefined}
              >
                {each.label}
              </Link>
            ))}
          </nav>
        )}
        {view && !view.time && <TimeSlider />}
        {view ? (
          <view.Page key={tenant} />
        ) : (
          <EmptyState>This key opens nothing in this tenant.</EmptyState>
        )}
        {why !== undefined && <WhyDrawer />}
      </main>
    </div>
  );
}

function LiveStatus({ tenant }: { tenant: string }): ReactNode {
  const isLive = useLive(tenant);
  return (
    <span className={isLive ? 'status live' : 'status'} role="status">
      {isLive ? 'Live' : 'Reconnecting'}
    </span>
  );
}
