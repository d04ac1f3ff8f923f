import type { ReactNode } from 'react';
import { type Answer, useAnswer } from '../api/answers';
import { Card, Decision, Field, Loaded } from '../parts/basics';
import { type Column, Table, wide } from '../parts/table';
import { go, useAddress } from '../state/address';

interface Definition {
  spaceTypes: { name: string }[];
  licences?: { name: string }[];
  adminRoles?: string[];
}

type Row = Answer<'policyTable'>['rows'][number];

export function Policy(): ReactNode {
  return (
    <Loaded query={useAnswer('policy')}>
      {({ policy }) => <Tables {...(policy as unknown as Definition)} />}
    </Loaded>
  );
}

function Tables({ spaceTypes, licences = [], adminRoles = [] }: Definition): ReactNode {
  const address = useAddress();
  const [types, tables] = [
    spaceTypes.map(({ name }) => name),
    [
      ...(licences.length > 0 ? licences.map(({ name }) => name) : ['']),
      ...(adminRoles.length > 0 ? ['admin'] : []),
    ],
  ];
  const chosen = (value: string | undefined, among: string[]): string | undefined =>
    among.find((each) => each === value) ?? among[0];
  const [spaceType, table] = [chosen(address.spaceType, types), chosen(address.table, tables)];
  const choice = (
    label: string,
    field: string,
    value: string | undefined,
    among: string[],
  ): ReactNode => (
    <Field label={label}>
      <select value={value} onChange={({ target }) => go({ [field]: target.value })}>
        {among.map((name) => (
          <option key={name} value={name}>
            {name || 'members'}
          </option>
        ))}
      </select>
    </Field>
  );
  return (
    <>
      <div className="card controls">
        {choice('Space type', 'spaceType', spaceType, types)}
        {licences.length > 0
          ? choice('Licence', 'table', table, tables)
          : tables.length > 1 && choice('Rules for', 'table', table, tables)}
      </div>
      <Loaded query={useAnswer('policyTable', { spaceType, table })}>
        {({ policy, roles, rows }) => (
          <Card
            title={`What each role permits under ${policy}`}
            aside={
              <div className="buttons">
                {['allow', 'deny', 'unknown', 'with'].map((each) => (
                  <Decision key={each} decision={each} />
                ))}
              </div>
            }
          >
            <Table
              label="Policy"
              rows={rows}
              empty="The policy has no rules for this. Choose another type or licence."
              columns={[
                ['Action', wide(14, 3), ({ label, action }) => <span title={action}>{label}</span>],
                ...roles.map((role, index): Column<Row> => [
                  role,
                  wide(7.8),
                  ({ cells, implied }) => (
                    <>
                      <Decision decision={cells[index] ?? 'unknown'} brief />{' '}
                      {implied.includes(role) && <small>inferred</small>}
                    </>
                  ),
                ]),
              ]}
            />
          </Card>
        )}
      </Loaded>
    </>
  );
}
