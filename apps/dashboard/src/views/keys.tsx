import { useMutation } from '@tanstack/react-query';
import type { Schemas } from '@whocould/client';
import { type ReactNode, useState } from 'react';
import { renewAnswers } from '../api/answers';
import { call } from '../api/client';
import { useRequest } from '../api/requests';
import { Card, Drawer, ErrorNotice, FormField, QueryResult } from '../components/common';
import { DataTable, flexWidth } from '../components/data-table';
import { Form, SelectField, StatusBadge } from '../components/form-parts';
import { EntityField } from '../components/pickers';
import { useUrlState } from '../state/url-state';
import { useTimeFormatters } from '../utils/format';
import { capitalize } from '../utils/words';

type Key = Schemas['Key'];
type Scope = Key['scopes'][number];

const SCOPE_LABELS: Record<Scope, string> = {
  review: 'Review their own items',
  read: 'Read everything',
  ingest: 'Send events and files',
  admin: 'Do everything',
};

export function KeysView(): ReactNode {
  const keys = useRequest(['keys'], (_tenant, options) =>
    call((client) => client.keys.list(options)),
  );
  const [opened, setOpened] = useState<Key | 'new'>();
  const { day } = useTimeFormatters();
  return (
    <Card
      title="Keys"
      aside={
        <button className="primary" onClick={() => setOpened('new')}>
          Make a key
        </button>
      }
    >
      <QueryResult query={keys}>
        {({ items }) => (
          <DataTable
            label="Keys"
            rows={items}
            empty="No key has been made yet."
            columns={[
              [
                'Name',
                flexWidth(9),
                ({ name, id }) => (
                  <>
                    {name} <small className="line">{id}</small>
                  </>
                ),
              ],
              [
                'May',
                flexWidth(11),
                ({ scopes }) => scopes.map((scope) => SCOPE_LABELS[scope]).join(', '),
              ],
              ['Tenants', flexWidth(7), ({ tenants }) => tenants?.join(', ') ?? 'All'],
              ['Stands for', flexWidth(7), ({ user }) => user],
              [
                'Expires',
                flexWidth(7),
                ({ expiresAt }) => (expiresAt ? day(expiresAt) : <small>Never</small>),
              ],
              [
                'State',
                '8rem',
                ({ status }) => (
                  <StatusBadge tone={status === 'active' ? 'good' : 'bad'}>
                    {capitalize(status)}
                  </StatusBadge>
                ),
              ],
              [
                'Revoke',
                '8rem',
                (key) =>
                  key.status === 'active' && (
                    <button aria-label={`Revoke ${key.name}`} onClick={() => setOpened(key)}>
                      Revoke…
                    </button>
                  ),
              ],
            ]}
          />
        )}
      </QueryResult>
      {opened && (
        <Drawer
          title={opened === 'new' ? 'Make a key' : `Revoke ${opened.name}`}
          onClose={() => setOpened(undefined)}
        >
          {opened === 'new' ? <NewKeyForm /> : <RevokeForm {...opened} />}
        </Drawer>
      )}
    </Card>
  );
}

function NewKeyForm(): ReactNode {
  const { tenant = '' } = useUrlState();
  const [scope, setScope] = useState<Scope>('review');
  const [user, setUser] = useState<string>();
  const create = useMutation({
    mutationFn: ({ name = '', expires }: Record<string, string>) =>
      call(({ keys }) =>
        keys.create({
          name,
          scopes: [scope],
          tenants: [tenant],
          user,
          expiresAt: expires ? `${expires}T00:00:00Z` : null,
        }),
      ),
    onSuccess: () => renewAnswers(),
    gcTime: 0,
  });
  if (create.data) {
    return (
      <div className="stack">
        <p className="notice">
          Copy the key now, and hand it over safely. It cannot be shown again.
        </p>
        <FormField label="The new key">
          <input readOnly value={create.data.key} onFocus={({ target }) => target.select()} />
        </FormField>
      </div>
    );
  }
  return (
    <Form onSubmit={create.mutate}>
      <p>The key is for the tenant {tenant} only.</p>
      <FormField label="Name">
        <input name="name" required maxLength={100} />
      </FormField>
      <SelectField
        label="What it may do"
        value={scope}
        choices={Object.entries(SCOPE_LABELS)}
        set={(value) => setScope(value as Scope)}
      />
      <EntityField
        kind="user"
        label="Stands for"
        placeholder={scope === 'review' ? 'Choose the reviewer' : 'Nobody'}
        id={user}
        pick={setUser}
      />
      <FormField label="Expires when this day begins, in UTC">
        <input name="expires" type="date" max="9999-12-31" />
      </FormField>
      {create.error && <ErrorNotice error={create.error} />}
      <button className="primary" disabled={create.isPending || (scope === 'review' && !user)}>
        Make the key
      </button>
    </Form>
  );
}

function RevokeForm({ id }: Key): ReactNode {
  const revoke = useMutation({
    mutationFn: () => call(({ keys }) => keys.revoke(id)),
    onSuccess: () => renewAnswers(),
  });
  if (revoke.isSuccess) return <p role="status">The key is revoked.</p>;
  return (
    <>
      <p>Whoever uses this key is shut out at once. This cannot be undone.</p>
      {revoke.error && <ErrorNotice error={revoke.error} />}
      <button className="primary" onClick={() => revoke.mutate()}>
        Revoke the key
      </button>
    </>
  );
}
