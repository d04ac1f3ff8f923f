import type { ReactNode } from 'react';
import { type Answer, useActions, useListing } from '../api/answers';
import {
  Card,
  CaveatNotices,
  DecisionBadge,
  Link,
  QueryResult,
  PersonLink,
} from '../components/common';
import { ActionPicker, EntityPicker } from '../components/pickers';
import { type DataTableColumn, itemsOf, DataTable, flexWidth } from '../components/data-table';
import { useTimeFormatters } from '../utils/format';
import {
  TimelineAxis,
  type TimelineBar,
  toTimelineBar,
  Legend,
  TimelineTrack,
  computeTimelineRange,
} from '../components/timeline';
import { navigate, useUrlState } from '../state/url-state';
import { type RoleLabeller, useRoleLabel } from '../utils/words';
import { Directory } from './directory';

const DEFAULT_ACTIONS = [
  'app.open',
  'sheet.add-private',
  'app.reload',
  'app.publish-into',
  'app.delete',
  'member.add',
  'space.delete',
];
const MAX_ACTIONS = 12;

type Member = Answer<'members'>['items'][number];

export function SpaceView(): ReactNode {
  const { space } = useUrlState();
  const actions = useActions();
  return (
    <>
      <div className="card controls">
        <EntityPicker kind="space" />
      </div>
      {space ? (
        <QueryResult query={actions}>
          {({ items }) => <Members space={space} known={items} />}
        </QueryResult>
      ) : (
        <Directory kind="space" />
      )}
    </>
  );
}

function toMemberBars({ holdings, statuses }: Member, roleLabel: RoleLabeller): TimelineBar[] {
  const disabled = statuses.filter(({ value }) => value === 'disabled');
  return [
    ...holdings.map((holding) => toTimelineBar(holding, roleLabel)),
    ...disabled.map(({ from, to }) => ({ kind: 'disabled', text: 'account disabled', from, to })),
  ];
}

function Members({
  space,
  known,
}: {
  space: string;
  known: Answer<'actions'>['items'];
}): ReactNode {
  const names = known.map(({ action }) => action);
  const usual = DEFAULT_ACTIONS.filter((action) => names.includes(action));
  const actions =
    useUrlState().actions?.split(',') ??
    (usual.length > 0 ? usual : names.slice(0, DEFAULT_ACTIONS.length));
  const listing = useListing('members', { space, actions: actions.join(), limit: '100' });
  const { moment } = useTimeFormatters();
  const roleLabel = useRoleLabel();
  const decisions = actions.map((action): DataTableColumn<Member> => [
    known.find((each) => each.action === action)?.label ?? action,
    flexWidth(6),
    ({ user, decisions: { [action]: decision = 'unknown' } }) => (
      <Link to={{ why: user, whyAction: action }}>
        <DecisionBadge decision={decision} brief />
      </Link>
    ),
  ]);
  const add = (action: string | undefined): void =>
    navigate({
      actions: [...new Set([action ?? [], actions].flat())].slice(0, MAX_ACTIONS).join(),
    });
  return (
    <QueryResult query={listing}>
      {(data) => {
        const rows = itemsOf(data);
        const [first] = data.pages;
        if (!first) return null;
        const { spaceName, spaceType, at } = first;
        const bars = rows.flatMap((row) => toMemberBars(row, roleLabel));
        const range = computeTimelineRange(first, bars);
        const person: DataTableColumn<Member> = [
          'Person',
          '12rem',
          (row) => <PersonLink {...row} />,
        ];
        const empty = 'Nobody has ever had a role here. Choose another space.';
        return (
          <>
            <CaveatNotices pages={data.pages} />
            <Card
              title={`${spaceName ?? space}: roles through time`}
              aside={<Legend kinds={bars.map(({ kind }) => kind)} labelOf={roleLabel} />}
            >
              <DataTable
                label="Timeline"
                {...{ listing, rows, empty }}
                columns={[
                  person,
                  [
                    <TimelineAxis range={range} />,
                    flexWidth(26),
                    (row) => <TimelineTrack bars={toMemberBars(row, roleLabel)} range={range} />,
                  ],
                ]}
              />
            </Card>
            <Card
              title={`Who could do what on ${moment(at)}`}
              aside={<ActionPicker label="Add an action" value={undefined} pick={add} />}
            >
              <p className="lead">
                The space's type is {spaceType ?? 'not on record'}. Open a cell to see why, or what
                an unknown lacks. Shares of single resources are not counted here.
              </p>
              <DataTable
                label="Decisions"
                stacks={false}
                {...{ listing, rows, empty }}
                columns={[person, ...decisions]}
              />
            </Card>
          </>
        );
      }}
    </QueryResult>
  );
}
