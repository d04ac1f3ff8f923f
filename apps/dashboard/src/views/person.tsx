import type { ReactNode } from 'react';
import { type Answer, useHasLicences, useListing } from '../api/answers';
import { Card, CaveatNotices, GroupLink, QueryResult, SpaceLink } from '../components/common';
import { EntityPicker } from '../components/pickers';
import { itemsOf, DataTable, flexWidth, type DataTableColumn } from '../components/data-table';
import {
  TimelineAxis,
  type TimelineBar,
  toTimelineBar,
  TimelineTrack,
  computeTimelineRange,
} from '../components/timeline';
import { useUrlState } from '../state/url-state';
import { licenceLabel, type RoleLabeller, useRoleLabel } from '../utils/words';
import { Directory } from './directory';
import { useTimeFormatters } from '../utils/format';

interface TimelineRow {
  kind: string;
  name: ReactNode;
  bars: TimelineBar[];
  /** Only for a space. Null if no use is on record. */
  lastUsed?: string | null;
}

export function PersonView(): ReactNode {
  const { user } = useUrlState();
  return (
    <>
      <div className="card controls">
        <EntityPicker kind="user" placeholder="Search by name, email or id" />
      </div>
      {user ? <PersonTimeline user={user} /> : <Directory kind="user" />}
    </>
  );
}

function toTimelineRows(
  { statuses, licences, groups }: Answer<'holdings'>,
  holdings: Answer<'holdings'>['items'],
  roleLabel: RoleLabeller,
): TimelineRow[] {
  const lines = new Map<string, TimelineRow>();
  const add = (kind: string, id: string, name: ReactNode, bar: TimelineBar): TimelineRow => {
    const line = lines.get(`${kind} ${id}`) ?? { kind, name, bars: [] };
    lines.set(`${kind} ${id}`, line);
    line.bars.push(bar);
    return line;
  };
  for (const span of statuses)
    add('Account', '', 'Status', { ...span, kind: span.value, text: span.value });
  for (const span of licences)
    add('Account', 'licence', 'Licence', {
      ...span,
      kind: span.value,
      text: licenceLabel(span.value),
    });
  for (const span of groups)
    add('Group', span.value, <GroupLink group={span.value} groupName={span.name} />, {
      ...span,
      kind: 'group',
      text: 'member',
    });
  for (const holding of holdings) {
    const { space, spaceName, lastUsed } = holding;
    const line = add(
      'Space',
      space ?? '',
      space === null ? 'All spaces' : <SpaceLink {...{ space, spaceName }} />,
      toTimelineBar(holding, roleLabel),
    );
    if (space !== null && (lastUsed ?? '') >= (line.lastUsed ?? '')) line.lastUsed = lastUsed;
  }
  return [...lines.values()];
}

function PersonTimeline({ user }: { user: string }): ReactNode {
  const listing = useListing('holdings', { user });
  const hasLicences = useHasLicences();
  const { moment } = useTimeFormatters();
  const lastUsedColumn: DataTableColumn<TimelineRow> = [
    'Last used',
    '12rem',
    ({ lastUsed }) => (
      <small>{lastUsed === null ? 'No use on record' : lastUsed && moment(lastUsed)}</small>
    ),
  ];
  const roleLabel = useRoleLabel();
  return (
    <QueryResult query={listing}>
      {(data) => {
        const [first] = data.pages;
        if (!first) return null;
        const lines = toTimelineRows(
          hasLicences ? first : { ...first, licences: [] },
          itemsOf(data),
          roleLabel,
        );
        const { usageCoverage } = first;
        const range = computeTimelineRange(
          first,
          lines.flatMap(({ bars }) => bars),
        );
        return (
          <Card title={first.userName ?? user} aside={<small>{first.userEmail}</small>}>
            <CaveatNotices pages={data.pages} />
            <DataTable
              label="Timeline"
              listing={listing}
              rows={lines}
              empty="Nothing was on record for them at that time. Use all that is known."
              columns={[
                ['Kind', '6rem', ({ kind }) => <small>{kind}</small>],
                ['Name', '12rem', ({ name }) => name],
                ...(usageCoverage ? [lastUsedColumn] : []),
                [
                  <TimelineAxis range={range} />,
                  flexWidth(24),
                  ({ bars }) => <TimelineTrack bars={bars} range={range} />,
                ],
              ]}
            />
            {usageCoverage && (
              <p>
                <small>
                  The record of use covers {moment(usageCoverage.from)} to{' '}
                  {moment(usageCoverage.to)}, and says nothing of other times.
                </small>
              </p>
            )}
          </Card>
        );
      }}
    </QueryResult>
  );
}
