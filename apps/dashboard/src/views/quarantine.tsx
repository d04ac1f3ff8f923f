import { useMutation } from '@tanstack/react-query';
import type { Schemas } from '@whocould/client';
import { type ReactNode, useState } from 'react';
import { renewAnswers } from '../api/answers';
import { call } from '../api/client';
import { usePagedRequest } from '../api/requests';
import { Card, Drawer, ErrorNotice, FormField, QueryResult } from '../components/common';
import { DataTable, flexWidth, itemsOf } from '../components/data-table';
import { SelectField } from '../components/form-parts';
import { useUrlState } from '../state/url-state';
import { useTimeFormatters } from '../utils/format';

type Message = Schemas['QuarantineItem'];

const STATUSES = [
  ['', 'Waiting'],
  ['stored', 'Mended and stored'],
  ['dismissed', 'Dismissed'],
] as const;

function describeReason({ reason }: Message): string {
  return (
    reason.errors?.map(({ field, message }) => `${field} ${message}`).join('. ') ?? reason.detail
  );
}

export function QuarantineView(): ReactNode {
  const [status, setStatus] = useState<string>();
  const [opened, setOpened] = useState<Message>();
  const listing = usePagedRequest(['quarantine', status], (_tenant, after, options) =>
    call(({ quarantine }) => quarantine.list({ status, after, limit: 100 }, options)),
  );
  const { moment } = useTimeFormatters();
  return (
    <Card
      title="Messages that could not be stored"
      aside={<SelectField label="Show" value={status} choices={STATUSES} set={setStatus} />}
    >
      <p className="lead">
        While a message waits here, answers may lack the change that it reports. These are of all
        tenants.
      </p>
      <QueryResult query={listing}>
        {(data) => (
          <DataTable
            label="Quarantine"
            listing={listing}
            rows={itemsOf(data)}
            empty={status ? 'There are none.' : 'Nothing is waiting.'}
            columns={[
              ['Received', '11.5rem', ({ receivedAt }) => moment(receivedAt)],
              ['Tenant', flexWidth(7, 0.5), ({ tenant }) => tenant ?? <small>None named</small>],
              ['What is wrong', flexWidth(16, 3), describeReason],
              [
                'Message',
                '8rem',
                (message) => (
                  <button
                    aria-label={`Open message ${message.id}`}
                    onClick={() => setOpened(message)}
                  >
                    Open…
                  </button>
                ),
              ],
            ]}
          />
        )}
      </QueryResult>
      {opened && (
        <Drawer title={`Message ${opened.id}`} onClose={() => setOpened(undefined)}>
          <MessageForm message={opened} />
        </Drawer>
      )}
    </Card>
  );
}

function MessageForm({ message: first }: { message: Message }): ReactNode {
  const { tenant } = useUrlState();
  const [text, setText] = useState(first.payload);
  const settle = useMutation({
    mutationFn: (act: 'retry' | 'dismiss') =>
      call(({ quarantine }) =>
        act === 'dismiss'
          ? quarantine.dismiss(first.id)
          : quarantine.retry(first.id, {
              tenant: first.tenant === null ? tenant : undefined,
              replacement: text === first.payload ? undefined : text,
            }),
      ),
    onSuccess: () => renewAnswers(),
  });
  const message = settle.data ?? first;
  if (message.status === 'stored')
    return <p role="status">The message is stored, and counts in the answers.</p>;
  return (
    <div className="stack">
      <p className="notice" role="status">
        {message.status === 'dismissed'
          ? 'Dismissed. It stays on record, and can still be tried again.'
          : describeReason(message)}
      </p>
      <FormField
        label={
          message.encoding === 'base64'
            ? 'The message, in base64 since it is not text'
            : 'The message, which you can mend here'
        }
      >
        <textarea
          rows={14}
          spellCheck={false}
          value={text}
          onChange={({ target }) => setText(target.value)}
        />
      </FormField>
      {settle.error && <ErrorNotice error={settle.error} />}
      <div className="buttons">
        <button className="primary" onClick={() => settle.mutate('retry')}>
          {first.tenant === null ? `Try again in ${tenant ?? ''}` : 'Try again'}
        </button>
        <button disabled={message.status === 'dismissed'} onClick={() => settle.mutate('dismiss')}>
          Dismiss
        </button>
      </div>
    </div>
  );
}
