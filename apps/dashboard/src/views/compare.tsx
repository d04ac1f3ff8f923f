import type { ReactNode } from 'react';
import { useListing, useNow } from '../api/answers';
import { Card, Caveats, Loaded, Person, Space } from '../parts/basics';
import { DateInput } from '../parts/date-input';
import { Delta } from '../parts/delta';
import { useDays } from '../parts/period';
import { ActionPicker, EntityPicker } from '../parts/pickers';
import { itemsOf, Table, wide } from '../parts/table';
import { useTimes } from '../parts/text';
import { go, useAddress } from '../state/address';

export function Compare(): ReactNode {
  const [{ at, space, action }, { first }, { moment }] = [useAddress(), useDays(), useTimes()];
  const now = useNow();
  // A bare date as `to` would mean the end of that day, and "as of" means its start.
  const to = at === undefined ? now : at.includes('T') ? at : `${at}T00:00`;
  const listing = useListing('diff', { at: undefined, from: first, to, space, action });
  return (
    <>
      <div className="card controls">
        <DateInput label="Compare with" value={first} set={(from) => go({ from })} />
        <EntityPicker kind="space" placeholder="All spaces" />
        <ActionPicker
          placeholder="All actions"
          value={action}
          pick={(picked) => go({ action: picked })}
        />
      </div>
      <Loaded query={listing}>
        {(data) => {
          const [answer] = data.pages;
          return (
            answer && (
              <Card title={`From ${moment(answer.from)} to ${moment(answer.to)}`}>
                <Caveats pages={data.pages} />
                <Table
                  label="Differences"
                  listing={listing}
                  rows={itemsOf(data)}
                  empty="Nobody gained or lost anything between these two instants. Choose dates further apart."
                  columns={[
                    ['Person', wide(6), (row) => <Person {...row} />],
                    ['Space', wide(6), (row) => <Space {...row} />],
                    ['Difference', wide(12, 2), (row) => <Delta {...row} />],
                  ]}
                />
              </Card>
            )
          );
        }}
      </Loaded>
    </>
  );
}
