import type { ReactNode } from 'react';
import { type Answer, useListing, usePath } from '../api/answers';
import type { Parameters } from '../api/client';
import {
  Card,
  Caveats,
  Decision,
  Download,
  During,
  Empty,
  Link,
  Loaded,
  Notices,
  Person,
} from '../parts/basics';
import { PeriodFields, usePeriod } from '../parts/period';
import { ActionPicker, EntityPicker } from '../parts/pickers';
import { type Column, itemsOf, Table, wide } from '../parts/table';
import { counted, useTimes } from '../parts/text';
import { go, useAddress } from '../state/address';

type Row = Answer<'who'>['items'][number];

export function Ask(): ReactNode {
  const [{ space, action }, period] = [useAddress(), usePeriod()];
  return (
    <>
      <div className="card controls">
        <ActionPicker label="Who could" value={action} pick={(picked) => go({ action: picked })} />
        <EntityPicker kind="space" />
        <PeriodFields />
      </div>
      {space && action ? (
        <Who question={{ space, action, ...period }} />
      ) : (
        <Empty>Choose an action and a space to see who could do it.</Empty>
      )}
    </>
  );
}

function Who({ question }: { question: Parameters }): ReactNode {
  const [listing, pathOf, { moment }] = [useListing('who', question), usePath(), useTimes()];
  const during: Column<Row> = [
    'During',
    wide(19, 1.5),
    ({ intervals = [] }) =>
      intervals.map(({ from, to, decision }) => (
        <div key={from}>
          <Decision decision={decision} brief /> <During {...{ from, to }} />
        </div>
      )),
  ];
  const whyOf = ({ user, decision, intervals }: Row): Parameters => ({
    why: user,
    whyAction: question.action,
    whyAt: intervals?.find((each) => each.decision === decision)?.from,
  });
  return (
    <Loaded query={listing}>
      {(data) => {
        const [[answer], rows] = [data.pages, itemsOf(data)];
        if (!answer) return null;
        const when = answer.at
          ? `on ${moment(answer.at)}`
          : `between ${moment(answer.from ?? 0)} and ${moment(answer.to ?? 0)}`;
        const unknown = rows.filter(({ decision }) => decision === 'unknown').length;
        return (
          <Card
            title={`${answer.label} in ${answer.spaceName ?? answer.space}`}
            aside={
              <Download path={pathOf('packs/who', question)} name="who.pack.json">
                Evidence pack
              </Download>
            }
          >
            <p className="lead" role="status">
              {listing.hasNextPage && 'At least '}
              {counted(rows.length - unknown, 'person', 'people')} could {when}
              {unknown > 0 && `, and for ${unknown} more the ledger cannot tell`}. As known at
              position {answer.position}.
            </p>
            <Caveats pages={data.pages} />
            <Notices texts={[answer.note]} />
            <Table
              label="Who could"
              listing={listing}
              rows={rows}
              empty="Nobody on record could. Try another date or action."
              columns={[
                ['Person', wide(9), (row) => <Person {...row} />],
                ['Email', wide(14, 1.4), ({ userEmail }) => <small>{userEmail}</small>],
                ['Decision', wide(9), (row) => <Decision {...row} />],
                ...(answer.at ? [] : [during]),
                [
                  'Why',
                  '5rem',
                  (row) => (
                    <Link to={whyOf(row)} aria-label={`Why: ${row.userName ?? row.user}`}>
                      Why →
                    </Link>
                  ),
                ],
              ]}
            />
            {answer.shares.length > 0 && (
              <Table
                label="Shares"
                rows={answer.shares}
                empty=""
                columns={[
                  [
                    'Also shared, without membership',
                    wide(14),
                    ({ resource, resourceName }) => resourceName ?? resource,
                  ],
                  ['With', wide(9), ({ name, user, group }) => name ?? user ?? group],
                  ['As', wide(9), ({ roles }) => roles.join(', ')],
                  ['During', wide(12), (share) => <During {...share} />],
                ]}
              />
            )}
          </Card>
        );
      }}
    </Loaded>
  );
}
