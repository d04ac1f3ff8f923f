import type { ReactNode } from 'react';
import { useListing } from '../api/answers';
import { Card, Link, Loaded } from '../parts/basics';
import { itemsOf, Table, wide } from '../parts/table';

export function Directory({ kind }: { kind: 'user' | 'space' }): ReactNode {
  const [listing, title] = [
    useListing('search', { kind, limit: '1000' }),
    kind === 'user' ? 'Everyone on record' : 'Every space on record',
  ];
  return (
    <Card title={title}>
      <Loaded query={listing}>
        {(data) => (
          <Table
            label={title}
            listing={listing}
            rows={itemsOf(data)}
            empty="No event names one yet. Import more history."
            columns={[
              ['Name', wide(10), ({ id, name }) => <Link to={{ [kind]: id }}>{name ?? id}</Link>],
              [
                kind === 'user' ? 'Email or id' : 'Id',
                wide(12),
                ({ id, email }) => <small>{email ?? id}</small>,
              ],
            ]}
          />
        )}
      </Loaded>
    </Card>
  );
}
