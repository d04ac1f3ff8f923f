import type { ReactNode } from 'react';
import { type Answer, useAnswer } from '../api/answers';
import { Card, DecisionBadge, FormField, QueryResult } from '../components/common';
import { type DataTableColumn, DataTable, flexWidth } from '../components/data-table';
import { navigate, useUrlState } from '../state/url-state';
import { capitalize, licenceLabel, useRoleLabel } from '../utils/words';

interface PolicyOutline {
  spaceTypes: { name: string }[];
  licences?: { name: string }[];
  adminRoles?: string[];
}

type Row = Answer<'policy/table'>['rows'][number];

export function PolicyView(): ReactNode {
  return (
    <QueryResult query={useAnswer('policy')}>
      {({ policy }) => <PolicyTables {...(policy as unknown as PolicyOutline)} />}
    </QueryResult>
  );
}

function PolicyTables({ spaceTypes, licences = [], adminRoles = [] }: PolicyOutline): ReactNode {
  const address = useUrlState();
  const roleLabel = useRoleLabel();
  const types = spaceTypes.map(({ name }) => name);
  const tables = [
    ...(licences.length > 0 ? licences.map(({ name }) => name) : ['']),
    ...(adminRoles.length > 0 ? ['admin'] : []),
  ];
  const chosen = (value: string | undefined, among: string[]): string | undefined =>
    among.find((each) => each === value) ?? among[0];
  const spaceType = chosen(address.spaceType, types);
  const table = chosen(address.table, tables);
  const renderSelect = (
    label: string,
    field: string,
    value: string | undefined,
    among: string[],
  ): ReactNode => (
    <FormField label={label}>
      <select value={value} onChange={({ target }) => navigate({ [field]: target.value })}>
        {among.map((name) => (
          <option key={name} value={name}>
            {field === 'table' ? licenceLabel(name || 'members') : capitalize(name)}
          </option>
        ))}
      </select>
    </FormField>
  );
  return (
    <>
      <div className="card controls">
        {renderSelect('Space type', 'spaceType', spaceType, types)}
        {licences.length > 0
          ? renderSelect('Licence', 'table', table, tables)
          : tables.length > 1 && renderSelect('Rules for', 'table', table, tables)}
      </div>
      <QueryResult query={useAnswer('policy/table', { spaceType, table })}>
        {({ policy, roles, rows }) => (
          <Card
            title={`What each role permits under ${policy}`}
            aside={
              <div className="buttons">
                {['allow', 'deny', 'unknown', 'with'].map((each) => (
                  <DecisionBadge key={each} decision={each} />
                ))}
              </div>
            }
          >
            <DataTable
              label="Policy"
              rows={rows}
              empty="The policy has no rules for this. Choose another type or licence."
              columns={[
                [
                  'Action',
                  flexWidth(14, 3),
                  ({ label, action }) => <span title={action}>{label}</span>,
                ],
                ...roles.map((role, index): DataTableColumn<Row> => [
                  <span title={role}>{roleLabel(role)}</span>,
                  flexWidth(7.8),
                  ({ cells, implied }) => (
                    <>
                      <DecisionBadge decision={cells[index] ?? 'unknown'} brief />{' '}
                      {implied.includes(role) && <small>inferred</small>}
                    </>
                  ),
                ]),
              ]}
            />
          </Card>
        )}
      </QueryResult>
    </>
  );
}
