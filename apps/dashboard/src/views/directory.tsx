import type { ReactNode } from 'react';
import { useListing } from '../api/answers';
import { Card, Link, QueryResult } from '../components/common';
import { itemsOf, DataTable, flexWidth } from '../components/data-table';

const TITLES = {
  user: 'Everyone on record',
  group: 'Every group on record',
  space: 'Every space on record',
};

export function Directory({ kind }: { kind: keyof typeof TITLES }): ReactNode {
  const listing = useListing('search', { kind, limit: '1000' });
  const title = TITLES[kind];
  return (
    <Card title={title}>
      <QueryResult query={listing}>
        {(data) => (
          <DataTable
            label={title}
            listing={listing}
            rows={itemsOf(data)}
            empty="No event names one yet. Import more history."
            columns={[
              [
                'Name',
                flexWidth(10),
                ({ id, name }) => <Link to={{ [kind]: id }}>{name ?? id}</Link>,
              ],
              [
                kind === 'user' ? 'Email or id' : 'Id',
                flexWidth(12),
                ({ id, email }) => <small>{email ?? id}</small>,
              ],
            ]}
          />
        )}
      </QueryResult>
    </Card>
  );
}
