import type { ReactNode } from 'react';
import { type Answer, useListing, useRoute } from '../api/answers';
import type { Parameters } from '../api/client';
import {
  Card,
  CaveatNotices,
  DecisionBadge,
  DownloadButton,
  PeriodText,
  EmptyState,
  Link,
  QueryResult,
  Notices,
  PersonLink,
} from '../components/common';
import { PeriodFields, usePeriod } from '../components/period-fields';
import { ActionPicker, EntityPicker } from '../components/pickers';
import { type DataTableColumn, itemsOf, DataTable, flexWidth } from '../components/data-table';
import { formatCount, useTimeFormatters } from '../utils/format';
import { navigate, useUrlState } from '../state/url-state';
import { useRoleLabel } from '../utils/words';

type Row = Answer<'who'>['items'][number];

export function AskView(): ReactNode {
  const { space, action } = useUrlState();
  const period = usePeriod();
  return (
    <>
      <div className="card controls">
        <ActionPicker
          label="Who could"
          value={action}
          pick={(picked) => navigate({ action: picked })}
        />
        <EntityPicker kind="space" />
        <PeriodFields />
      </div>
      {space && action ? (
        <WhoResults question={{ space, action, ...period }} />
      ) : (
        <EmptyState>Choose an action and a space to see who could do it.</EmptyState>
      )}
    </>
  );
}

export function WhoResults({ question }: { question: Parameters }): ReactNode {
  const listing = useListing('who', question);
  const routeOf = useRoute();
  const { moment } = useTimeFormatters();
  const { tz } = useUrlState();
  const roleLabel = useRoleLabel();
  const during: DataTableColumn<Row> = [
    'During',
    flexWidth(19, 1.5),
    ({ intervals = [] }) =>
      intervals.map(({ from, to, decision }) => (
        <div key={from}>
          <DecisionBadge decision={decision} brief /> <PeriodText {...{ from, to }} />
        </div>
      )),
  ];
  const whyLinkFor = ({ user, decision, intervals }: Row): Parameters => ({
    why: user,
    whyResource: question.resource,
    whyAction: question.action,
    whyAt: intervals?.find((each) => each.decision === decision)?.from,
  });
  return (
    <QueryResult query={listing}>
      {(data) => {
        const [answer] = data.pages;
        const rows = itemsOf(data);
        if (!answer) return null;
        const when = answer.at
          ? `on ${moment(answer.at)}`
          : `between ${moment(answer.from ?? 0)} and ${moment(answer.to ?? 0)}`;
        const unknown = rows.filter(({ decision }) => decision === 'unknown').length;
        return (
          <Card
            title={`${answer.label} in ${answer.resourceName ?? answer.resource ?? answer.spaceName ?? answer.space}`}
            aside={
              <DownloadButton route={routeOf('packs/who', question)} name="who.pack.json">
                Evidence pack
              </DownloadButton>
            }
          >
            <p className="lead" role="status">
              {listing.hasNextPage && 'At least '}
              {formatCount(rows.length - unknown, 'person', 'people')} could {when} {tz}
              {unknown > 0 && `, and for ${unknown} more the ledger cannot tell`}. As known at
              position {answer.position}.
            </p>
            <CaveatNotices pages={data.pages} />
            <Notices texts={[answer.note]} />
            <DataTable
              label="Who could"
              listing={listing}
              rows={rows}
              empty="Nobody on record could. Try another date or action."
              columns={[
                ['Person', flexWidth(9), (row) => <PersonLink {...row} />],
                ['Email', flexWidth(14, 1.4), ({ userEmail }) => <small>{userEmail}</small>],
                ['Decision', flexWidth(9), (row) => <DecisionBadge {...row} />],
                ...(answer.at ? [] : [during]),
                [
                  'Why',
                  '5rem',
                  (row) => (
                    <Link to={whyLinkFor(row)} aria-label={`Why: ${row.userName ?? row.user}`}>
                      Why →
                    </Link>
                  ),
                ],
              ]}
            />
            {answer.shares.length > 0 && (
              <DataTable
                label="Shares"
                rows={answer.shares}
                empty=""
                columns={[
                  [
                    'Also shared, without membership',
                    flexWidth(14),
                    ({ resource, resourceName }) => resourceName ?? resource,
                  ],
                  ['With', flexWidth(9), ({ name, user, group }) => name ?? user ?? group],
                  ['As', flexWidth(9), ({ roles }) => roles.map(roleLabel).join(', ')],
                  ['During', flexWidth(12), (share) => <PeriodText {...share} />],
                ]}
              />
            )}
          </Card>
        );
      }}
    </QueryResult>
  );
}
