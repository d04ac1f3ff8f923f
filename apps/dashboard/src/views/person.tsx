import type { ReactNode } from 'react';
import { type Answer, useHasLicences, useListing } from '../api/answers';
import { Card, Caveats, Loaded, Space } from '../parts/basics';
import { EntityPicker } from '../parts/pickers';
import { itemsOf, Table, wide } from '../parts/table';
import { Axis, type Bar, barOf, Track, rangeOf } from '../parts/timeline';
import { useAddress } from '../state/address';
import { Directory } from './directory';

interface Line {
  kind: string;
  name: ReactNode;
  bars: Bar[];
}

export function PersonView(): ReactNode {
  const { user } = useAddress();
  return (
    <>
      <div className="card controls">
        <EntityPicker kind="user" placeholder="Search by name, email or id" />
      </div>
      {user ? <History user={user} /> : <Directory kind="user" />}
    </>
  );
}

function linesOf(
  { statuses, licences, groups }: Answer<'holdings'>,
  holdings: Answer<'holdings'>['items'],
): Line[] {
  const lines = new Map<string, Line>();
  const add = (kind: string, id: string, name: ReactNode, bar: Bar): void => {
    const line = lines.get(`${kind} ${id}`) ?? { kind, name, bars: [] };
    lines.set(`${kind} ${id}`, line);
    line.bars.push(bar);
  };
  for (const span of statuses)
    add('Account', '', 'Status', { ...span, kind: span.value, text: span.value });
  for (const span of licences)
    add('Account', 'licence', 'Licence', { ...span, kind: span.value, text: span.value });
  for (const span of groups)
    add('Group', span.value, span.name ?? span.value, { ...span, kind: 'group', text: 'member' });
  for (const holding of holdings) {
    const { space, spaceName } = holding;
    add(
      'Space',
      space ?? '',
      space === null ? 'All spaces' : <Space {...{ space, spaceName }} />,
      barOf(holding),
    );
  }
  return [...lines.values()];
}

function History({ user }: { user: string }): ReactNode {
  const [listing, hasLicences] = [useListing('holdings', { user }), useHasLicences()];
  return (
    <Loaded query={listing}>
      {(data) => {
        const [first] = data.pages;
        if (!first) return null;
        const lines = linesOf(hasLicences ? first : { ...first, licences: [] }, itemsOf(data));
        const range = rangeOf(
          first,
          lines.flatMap(({ bars }) => bars),
        );
        return (
          <Card title={first.userName ?? user} aside={<small>{first.userEmail}</small>}>
            <Caveats pages={data.pages} />
            <Table
              label="Timeline"
              listing={listing}
              rows={lines}
              empty="Nothing was on record for them at that time. Use all that is known."
              columns={[
                ['Kind', '6rem', ({ kind }) => <small>{kind}</small>],
                ['Name', '12rem', ({ name }) => name],
                [
                  <Axis range={range} />,
                  wide(24),
                  ({ bars }) => <Track bars={bars} range={range} />,
                ],
              ]}
            />
          </Card>
        );
      }}
    </Loaded>
  );
}
