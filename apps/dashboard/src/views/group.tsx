import type { ReactNode } from 'react';
import { type Answer, type Listing, useListing } from '../api/answers';
import {
  Card,
  CaveatNotices,
  GroupLink,
  PersonLink,
  QueryResult,
  SpaceLink,
} from '../components/common';
import { DataTable, flexWidth, itemsOf } from '../components/data-table';
import { EntityPicker } from '../components/pickers';
import {
  computeTimelineRange,
  TimelineAxis,
  type TimelineBar,
  type TimelineRange,
  TimelineTrack,
} from '../components/timeline';
import { useUrlState } from '../state/url-state';
import { type RoleLabeller, useRoleLabel } from '../utils/words';
import { Directory } from './directory';

interface Row {
  name: ReactNode;
  bars: TimelineBar[];
}

export function GroupView(): ReactNode {
  const { group } = useUrlState();
  return (
    <>
      <div className="card controls">
        <EntityPicker kind="group" />
      </div>
      {group ? <GroupTimelines group={group} /> : <Directory kind="group" />}
    </>
  );
}

function toGrantRows({ roles, parents }: Answer<'group'>, roleLabel: RoleLabeller): Row[] {
  const rows = new Map<string, Row>();
  const add = (key: string, name: ReactNode, bar: TimelineBar): void =>
    void rows.set(key, { name, bars: [...(rows.get(key)?.bars ?? []), bar] });
  for (const { role, space, spaceName, from, to } of roles) {
    const name = space === null ? 'The whole tenant' : <SpaceLink {...{ space, spaceName }} />;
    add(`space ${space ?? ''}`, name, { kind: role, text: roleLabel(role), from, to });
  }
  for (const { value, name, from, to } of parents)
    add(`group ${value}`, <GroupLink group={value} groupName={name} />, {
      kind: 'group',
      text: 'All that this group gives',
      from,
      to,
    });
  return [...rows.values()];
}

function toMemberRow({ kind, id, name, spans }: Answer<'group'>['items'][number]): Row {
  return {
    name:
      kind === 'user' ? (
        <PersonLink user={id} userName={name} />
      ) : (
        <GroupLink group={id} groupName={name} />
      ),
    bars: spans.map(({ from, to }) => ({
      kind: kind === 'user' ? 'People' : 'group',
      text: kind === 'user' ? 'Member' : 'All of its members',
      from,
      to,
    })),
  };
}

function GroupTimelines({ group }: { group: string }): ReactNode {
  const listing = useListing('group', { group });
  const roleLabel = useRoleLabel();
  return (
    <QueryResult query={listing}>
      {(data) => {
        const [first] = data.pages;
        if (!first) return null;
        const name = first.groupName ?? group;
        const grants = toGrantRows(first, roleLabel);
        const members = itemsOf(data).map(toMemberRow);
        const range = computeTimelineRange(
          first,
          [...grants, ...members].flatMap(({ bars }) => bars),
        );
        return (
          <>
            <CaveatNotices pages={data.pages} />
            <Card
              title={`What ${name} gives its members`}
              aside={<small>Shares of single apps are on each app's page</small>}
            >
              <Timelines
                label="Roles"
                heading="Where"
                rows={grants}
                range={range}
                empty="It has never been granted a role."
              />
            </Card>
            <Card title={`Who is in ${name}`}>
              <Timelines
                label="Members"
                heading="Member"
                rows={members}
                {...{ range, listing }}
                empty={
                  group === 'everyone'
                    ? 'Everybody on record is in this group.'
                    : 'Nobody has ever been in it.'
                }
              />
            </Card>
          </>
        );
      }}
    </QueryResult>
  );
}

function Timelines({
  heading,
  range,
  ...table
}: {
  label: string;
  heading: string;
  rows: Row[];
  range: TimelineRange;
  empty: string;
  listing?: Listing<unknown>;
}): ReactNode {
  return (
    <DataTable
      {...table}
      columns={[
        [heading, '13rem', ({ name }) => name],
        [
          <TimelineAxis range={range} />,
          flexWidth(24),
          ({ bars }) => <TimelineTrack bars={bars} range={range} />,
        ],
      ]}
    />
  );
}
