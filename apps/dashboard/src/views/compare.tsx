import type { ReactNode } from 'react';
import { useListing, useNow } from '../api/answers';
import { Card, CaveatNotices, QueryResult, PersonLink, SpaceLink } from '../components/common';
import { DateInput } from '../components/date-input';
import { DeltaSummary } from '../components/delta-summary';
import { useDays } from '../components/period-fields';
import { ActionPicker, EntityPicker } from '../components/pickers';
import { itemsOf, DataTable, flexWidth } from '../components/data-table';
import { useTimeFormatters } from '../utils/format';
import { navigate, useUrlState } from '../state/url-state';

export function CompareView(): ReactNode {
  const { at, tz, space, action } = useUrlState();
  const { first } = useDays();
  const { moment } = useTimeFormatters();
  const now = useNow();
  // A bare date as `to` would mean the end of that day, and "as of" means its start.
  const to = at === undefined ? now : at.includes('T') ? at : `${at}T00:00`;
  const listing = useListing('diff', {
    at: undefined,
    from: first,
    to,
    space,
    action,
    explain: 'true',
  });
  return (
    <>
      <div className="card controls">
        <DateInput label="Compare with" value={first} set={(from) => navigate({ from })} />
        <EntityPicker kind="space" placeholder="All spaces" />
        <ActionPicker
          placeholder="All actions"
          value={action}
          pick={(picked) => navigate({ action: picked })}
        />
      </div>
      <QueryResult query={listing}>
        {(data) => {
          const [answer] = data.pages;
          return (
            answer && (
              <Card title={`From ${moment(answer.from)} to ${moment(answer.to)} ${tz}`}>
                <CaveatNotices pages={data.pages} />
                <DataTable
                  label="Differences"
                  listing={listing}
                  rows={itemsOf(data)}
                  empty="Nobody gained or lost anything between these two instants. Choose dates further apart."
                  columns={[
                    ['Person', flexWidth(6), (row) => <PersonLink {...row} />],
                    ['Space', flexWidth(6), (row) => <SpaceLink {...row} />],
                    ['Difference', flexWidth(14, 4), (row) => <DeltaSummary {...row} />],
                  ]}
                />
              </Card>
            )
          );
        }}
      </QueryResult>
    </>
  );
}
