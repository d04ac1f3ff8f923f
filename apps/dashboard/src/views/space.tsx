import type { ReactNode } from 'react';
import { type Answer, useActions, useListing } from '../api/answers';
import { Card, Caveats, Decision, Link, Loaded, Person } from '../parts/basics';
import { ActionPicker, EntityPicker } from '../parts/pickers';
import { type Column, itemsOf, Table, wide } from '../parts/table';
import { useTimes } from '../parts/text';
import { Axis, type Bar, barOf, Legend, Track, rangeOf } from '../parts/timeline';
import { go, useAddress } from '../state/address';
import { Directory } from './directory';

const USUAL_ACTIONS = [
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
  const [{ space }, actions] = [useAddress(), useActions()];
  return (
    <>
      <div className="card controls">
        <EntityPicker kind="space" />
      </div>
      {space ? (
        <Loaded query={actions}>{({ items }) => <Members space={space} known={items} />}</Loaded>
      ) : (
        <Directory kind="space" />
      )}
    </>
  );
}

function barsOf({ holdings, statuses }: Member): Bar[] {
  const disabled = statuses.filter(({ value }) => value === 'disabled');
  return [
    ...holdings.map(barOf),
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
  const usual = USUAL_ACTIONS.filter((action) => names.includes(action));
  const actions =
    useAddress().actions?.split(',') ??
    (usual.length > 0 ? usual : names.slice(0, USUAL_ACTIONS.length));
  const [listing, { moment }] = [
    useListing('members', { space, actions: actions.join(), limit: '100' }),
    useTimes(),
  ];
  const decisions = actions.map((action): Column<Member> => [
    known.find((each) => each.action === action)?.label ?? action,
    wide(6),
    ({ user, decisions: { [action]: decision = 'unknown' } }) => (
      <Link to={{ why: user, whyAction: action }}>
        <Decision decision={decision} brief />
      </Link>
    ),
  ]);
  const add = (action: string | undefined): void =>
    go({ actions: [...new Set([action ?? [], actions].flat())].slice(0, MAX_ACTIONS).join() });
  return (
    <Loaded query={listing}>
      {(data) => {
        const [rows, [first]] = [itemsOf(data), data.pages];
        if (!first) return null;
        const { spaceName, spaceType, at } = first;
        const bars = rows.flatMap(barsOf);
        const range = rangeOf(first, bars);
        const person: Column<Member> = ['Person', '12rem', (row) => <Person {...row} />];
        const empty = 'Nobody has ever had a role here. Choose another space.';
        return (
          <>
            <Caveats pages={data.pages} />
            <Card
              title={`${spaceName ?? space}: roles through time`}
              aside={<Legend kinds={bars.map(({ kind }) => kind)} />}
            >
              <Table
                label="Timeline"
                {...{ listing, rows, empty }}
                columns={[
                  person,
                  [
                    <Axis range={range} />,
                    wide(26),
                    (row) => <Track bars={barsOf(row)} range={range} />,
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
              <Table
                label="Decisions"
                {...{ listing, rows, empty }}
                columns={[person, ...decisions]}
              />
            </Card>
          </>
        );
      }}
    </Loaded>
  );
}
