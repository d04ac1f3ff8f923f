import { useMutation, useQuery } from '@tanstack/react-query';
import type { Schemas } from '@whocould/client';
import { type ReactNode, useState } from 'react';
import { callTenant } from '../api/client';
import { Card, Drawer, ErrorNotice, Notices, QueryResult } from '../components/common';
import { DataTable, flexWidth } from '../components/data-table';
import { useUrlState } from '../state/url-state';
import { formatCount, useTimeFormatters } from '../utils/format';
import { FORMAT_LABELS, WebhookForm } from './webhook-form';

const POLL_MS = 5000;

type Webhook = Schemas['Webhook'];

export function WebhooksView(): ReactNode {
  const { tenant } = useUrlState();
  const [isAdding, setAdding] = useState(false);
  const [doomed, setDoomed] = useState<Webhook>();
  const query = useQuery({
    queryKey: ['webhooks', tenant],
    queryFn: () => callTenant(tenant, (client) => client.webhooks.list()),
    refetchInterval: POLL_MS,
  });
  const refresh = (): void => void query.refetch();
  const hosts = query.data?.hosts ?? [];
  return (
    <Card
      title="Where changes are sent"
      aside={
        <button className="primary" disabled={hosts.length === 0} onClick={() => setAdding(true)}>
          Add a webhook…
        </button>
      }
    >
      <QueryResult query={query}>
        {({ items }) => (
          <>
            <Notices
              texts={[
                hosts.length === 0
                  ? 'The server may not send to any host yet. Its keeper can list some in WHOCOULD_WEBHOOK_HOSTS.'
                  : null,
              ]}
            />
            <DataTable
              label="Webhooks"
              rows={items}
              empty="No webhook has been added."
              columns={[
                [
                  'Receiver',
                  flexWidth(12, 1.2),
                  ({ name, origin, format = 'cloudevents' }) => (
                    <>
                      {name ?? origin}{' '}
                      <small>
                        {name !== undefined && `${origin} · `}
                        {FORMAT_LABELS[format]}
                      </small>
                    </>
                  ),
                ],
                ['Gets', flexWidth(10, 1.2), describeFilter],
                ['State', flexWidth(12, 1.4), (webhook) => <DeliveryState {...webhook} />],
                ['Test', flexWidth(9), (webhook) => <TestButton key={webhook.id} {...webhook} />],
                [
                  'Delete',
                  '7rem',
                  (webhook) => (
                    <button
                      aria-label={`Delete ${titleOf(webhook)}`}
                      onClick={() => setDoomed(webhook)}
                    >
                      Delete…
                    </button>
                  ),
                ],
              ]}
            />
          </>
        )}
      </QueryResult>
      {isAdding && (
        <Drawer title="Add a webhook" onClose={() => setAdding(false)}>
          <WebhookForm hosts={hosts} onCreated={refresh} />
        </Drawer>
      )}
      {doomed && (
        <Drawer title={`Delete ${titleOf(doomed)}`} onClose={() => setDoomed(undefined)}>
          <DeleteForm
            id={doomed.id}
            onDeleted={() => {
              setDoomed(undefined);
              refresh();
            }}
          />
        </Drawer>
      )}
    </Card>
  );
}

function titleOf({ name, origin }: Webhook): string {
  return name ?? origin;
}

function describeFilter({
  user,
  space,
  action,
  direction,
  privileged,
  correction,
  whenDue,
}: Webhook): string {
  return [
    direction === undefined ? 'Changes' : `Access ${direction}`,
    user !== undefined && `of ${user}`,
    space !== undefined && `in ${space}`,
    action !== undefined && `for ${action}`,
    privileged !== undefined && `· ${privileged ? 'only' : 'no'} privileged roles`,
    correction !== undefined && `· ${correction ? 'only' : 'no'} corrections`,
    whenDue && '· also as dates come',
  ]
    .filter(Boolean)
    .join(' ');
}

function DeliveryState({ failingSince, lastError, backlog, deliveredAt }: Webhook): ReactNode {
  const { moment } = useTimeFormatters();
  const behind = backlog > 0 && ` ${formatCount(backlog, 'change')} behind.`;
  if (failingSince !== null)
    return (
      <span>
        <strong>Failing</strong> since {moment(failingSince)}: {lastError}.{behind}
      </span>
    );
  return (
    <span>
      {deliveredAt === null ? 'Nothing sent yet.' : `Last sent ${moment(deliveredAt)}.`}
      {behind}
    </span>
  );
}

function TestButton(webhook: Webhook): ReactNode {
  const { tenant } = useUrlState();
  const { mutate, data, error, isPending } = useMutation({
    mutationFn: () => callTenant(tenant, (client) => client.webhooks.test(webhook.id)),
  });
  const outcome = data && (data.error === null ? 'It arrived.' : `It failed: ${data.error}.`);
  return (
    <>
      <button
        aria-label={`Test ${titleOf(webhook)}`}
        aria-busy={isPending}
        onClick={() => isPending || mutate()}
      >
        Test
      </button>{' '}
      <small role="status">{error?.message ?? outcome}</small>
    </>
  );
}

function DeleteForm({ id, onDeleted }: { id: string; onDeleted: () => void }): ReactNode {
  const { tenant } = useUrlState();
  const { mutate, error, isPending } = useMutation({
    mutationFn: () => callTenant(tenant, (client) => client.webhooks.delete(id)),
    onSuccess: onDeleted,
  });
  return (
    <>
      <p>The receiver will get nothing more, not even the changes that are still waiting for it.</p>
      {error && <ErrorNotice error={error} />}
      <button className="primary" aria-busy={isPending} onClick={() => isPending || mutate()}>
        Delete it
      </button>
    </>
  );
}
