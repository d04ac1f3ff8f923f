import { type ReactNode, useDeferredValue, useState } from 'react';
import { type Answer, useListing } from '../api/answers';
import { Card, FormField, Link, PersonLink, QueryResult, SpaceLink } from '../components/common';
import { DataTable, flexWidth, itemsOf } from '../components/data-table';
import { PeriodFields, usePeriod } from '../components/period-fields';
import { ActionPicker } from '../components/pickers';
import { navigate, useUrlState } from '../state/url-state';
import { useTimeFormatters } from '../utils/format';
import { WhoResults } from './ask';
import { useActionLabel } from '../utils/words';

type App = Answer<'apps'>['items'][number];

export function AppView(): ReactNode {
  const { app } = useUrlState();
  return app ? <AppPage app={app} /> : <AppDirectory />;
}

function Location({ space, spaceName, exists }: App): ReactNode {
  if (!exists) return <small>Did not exist then</small>;
  return space === null ? (
    <small>A personal space, or not on record</small>
  ) : (
    <SpaceLink {...{ space, spaceName }} />
  );
}

function Owner({ owner, ownerName }: App): ReactNode {
  return owner === null ? (
    <small>Not on record</small>
  ) : (
    <PersonLink user={owner} userName={ownerName} />
  );
}

function AppDirectory(): ReactNode {
  const [text, setText] = useState('');
  const listing = useListing('apps', { text: useDeferredValue(text).trim() });
  return (
    <Card
      title="Every app on record"
      aside={
        <FormField label="Search by name or id">
          <input type="search" value={text} onChange={({ target }) => setText(target.value)} />
        </FormField>
      }
    >
      <QueryResult query={listing}>
        {(data) => (
          <DataTable
            label="Apps"
            listing={listing}
            rows={itemsOf(data)}
            empty="No such app is on record. A Qlik sync records apps, and so do events about them."
            columns={[
              [
                'App',
                flexWidth(12),
                (app) => <Link to={{ app: app.resource }}>{app.resourceName ?? app.resource}</Link>,
              ],
              ['Space', flexWidth(10), (app) => <Location {...app} />],
              ['Owner', flexWidth(10), (app) => <Owner {...app} />],
              [
                'Section Access',
                '9rem',
                ({ sectionAccess }) => sectionAccess && <em className="tag warn">on</em>,
              ],
            ]}
          />
        )}
      </QueryResult>
    </Card>
  );
}

function AppPage({ app }: { app: string }): ReactNode {
  const { action = 'app.open' } = useUrlState();
  const [found] = useListing('apps', { resource: app }).data?.pages[0]?.items ?? [];
  const period = usePeriod();
  return (
    <>
      <Card
        title={found?.resourceName ?? app}
        aside={<Link to={{ app: undefined }}>All apps</Link>}
      >
        {found && (
          <p className="lead">
            Space: <Location {...found} /> · Owner: <Owner {...found} />
          </p>
        )}
        <div className="controls">
          <ActionPicker
            label="Who could"
            value={action}
            pick={(picked) => navigate({ action: picked })}
          />
          <PeriodFields />
        </div>
      </Card>
      <WhoResults question={{ resource: app, action, ...period }} />
      <AppUse app={app} />
    </>
  );
}

function AppUse({ app }: { app: string }): ReactNode {
  const listing = useListing('usage', { at: undefined, resource: app });
  const { moment, day } = useTimeFormatters();
  const actionLabel = useActionLabel();
  const coverage = listing.data?.pages[0]?.usageCoverage;
  return (
    <Card
      title="Who did use it"
      aside={
        coverage && (
          <small>
            The record of use covers only {day(coverage.from)} to {day(coverage.to)}
          </small>
        )
      }
    >
      <QueryResult query={listing}>
        {(data) => (
          <DataTable
            label="Use"
            listing={listing}
            rows={itemsOf(data)}
            empty="No use is on record, which does not mean that there was none."
            columns={[
              ['When', flexWidth(10), ({ time }) => moment(time)],
              ['Person', flexWidth(10), (use) => <PersonLink {...use} />],
              ['What', flexWidth(10), ({ action }) => actionLabel(action)],
            ]}
          />
        )}
      </QueryResult>
    </Card>
  );
}
