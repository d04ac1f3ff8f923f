import { useMutation } from '@tanstack/react-query';
import type { Schemas, TenantClient } from '@whocould/client';
import { type ReactNode, useState } from 'react';
import { callTenant } from '../api/client';
import { ErrorNotice, FormField } from '../components/common';
import { ActionPicker } from '../components/pickers';
import { useUrlState } from '../state/url-state';

export const FORMAT_LABELS = {
  cloudevents: 'A program (CloudEvents)',
  slack: 'Slack',
  teams: 'Microsoft Teams',
};

const CHOICES = [
  ['format', 'Receiver', FORMAT_LABELS],
  ['direction', 'Direction', { '': 'Gained or lost', gained: 'Gained', lost: 'Lost' }],
  ['privileged', 'Roles', { '': 'All roles', true: 'Only privileged roles' }],
  [
    'correction',
    'Corrections of the past',
    { '': 'Included', true: 'Only these', false: 'Left out' },
  ],
  [
    'whenDue',
    'End dates and scheduled changes',
    { '': 'When recorded', true: 'Also when they take effect' },
  ],
] as const;

export function WebhookForm({
  hosts,
  onCreated,
}: {
  hosts: string[];
  onCreated: () => void;
}): ReactNode {
  const { tenant } = useUrlState();
  const [action, setAction] = useState<string>();
  const {
    mutate,
    data: created,
    error,
    isPending,
  } = useMutation({
    mutationFn: (form: FormData) =>
      callTenant(tenant, async (client) =>
        client.webhooks.create({ ...(await readForm(client, form)), action }),
      ),
    onSuccess: onCreated,
    // The secret must not outlive the form.
    gcTime: 0,
  });
  if (created) {
    return (
      <>
        <p className="lead" role="status">
          The webhook gets every matching change from now on.
        </p>
        <FormField label="Its signing secret, shown only this once">
          <input readOnly value={created.secret} onFocus={({ target }) => target.select()} />
        </FormField>
      </>
    );
  }
  return (
    <form
      className="stacked"
      onSubmit={(event) => {
        event.preventDefault();
        if (!isPending) mutate(new FormData(event.currentTarget));
      }}
    >
      <FormField label="Address">
        <input name="url" type="url" required autoComplete="off" />
      </FormField>
      <small>The server may send to {hosts.join(', ')}.</small>
      <FormField label="Name">
        <input name="name" autoComplete="off" />
      </FormField>
      {CHOICES.map(([name, label, options]) => (
        <FormField key={name} label={label}>
          <select name={name}>
            {Object.entries(options).map(([value, text]) => (
              <option key={value} value={value}>
                {text}
              </option>
            ))}
          </select>
        </FormField>
      ))}
      <FormField label="Person">
        <input name="user" placeholder="Anyone, or a name, email or id" />
      </FormField>
      <FormField label="Space">
        <input name="space" placeholder="Any, or a name or id" />
      </FormField>
      <ActionPicker placeholder="Any" value={action} pick={setAction} />
      {error && <ErrorNotice error={error} />}
      <button className="primary" aria-busy={isPending}>
        Add it
      </button>
    </form>
  );
}

async function readForm(client: TenantClient, form: FormData): Promise<Schemas['NewWebhook']> {
  const text = (name: string): string | undefined => (form.get(name) as string).trim() || undefined;
  const flag = (name: string): boolean | undefined =>
    text(name) === undefined ? undefined : text(name) === 'true';
  const idOf = async (kind: 'user' | 'space'): Promise<string | undefined> => {
    const typed = text(kind);
    return typed && (await client.ask('resolve', { kind, text: typed })).id;
  };
  return {
    url: text('url') ?? '',
    name: text('name'),
    format: text('format') as Schemas['NewWebhook']['format'],
    direction: text('direction') as Schemas['NewWebhook']['direction'],
    privileged: flag('privileged'),
    correction: flag('correction'),
    whenDue: flag('whenDue'),
    user: await idOf('user'),
    space: await idOf('space'),
  };
}
