import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { renewAnswers } from '../../api/answers';
import { callTenant } from '../../api/client';
import { Drawer, ErrorNotice, FormField } from '../../components/common';
import { Form } from '../../components/form-parts';
import { EntityField } from '../../components/pickers';
import { useUrlState } from '../../state/url-state';
import { formatCount } from '../../utils/format';
import { capitalize } from '../../utils/words';
import { type Item, personOf, placeOf } from './parts';
import type { Verdict } from './use-decisions';

function describeItems(items: readonly Item[]): string {
  const [only, another] = items;
  return only && !another
    ? `${personOf(only)} in ${placeOf(only)}`
    : formatCount(items.length, 'item');
}

export function ReasonDrawer({
  items,
  decision,
  onClose,
  onDone,
}: Verdict & { onClose: () => void; onDone: (reason: string | undefined) => void }): ReactNode {
  const field = useRef<HTMLInputElement>(null);
  // This runs after the drawer has opened, and has put the focus on its own button.
  useEffect(() => field.current?.focus(), []);
  const privileged = items.filter((item) => item.privileged).length;
  return (
    <Drawer title={`${capitalize(decision)} ${describeItems(items)}`} onClose={onClose}>
      <Form
        onSubmit={({ reason = '' }) => {
          onDone(reason.trim() || undefined);
          onClose();
        }}
      >
        {privileged > 0 && (
          <p>
            {items.length === 1 ? 'This is' : `${privileged} of these are`} privileged access, so
            the auditor needs a reason.
          </p>
        )}
        <FormField label="Reason">
          <input
            ref={field}
            name="reason"
            maxLength={1024}
            required={privileged > 0}
            pattern=".*\S.*"
          />
        </FormField>
        <button className="primary">{capitalize(decision)}</button>
      </Form>
    </Drawer>
  );
}

export function ReassignDrawer({
  id,
  items,
  onClose,
  onDone,
}: {
  id: string;
  items: readonly Item[];
  onClose: () => void;
  onDone: () => void;
}): ReactNode {
  const { tenant } = useUrlState();
  const [reviewer, setReviewer] = useState<string>();
  const reassign = useMutation({
    mutationFn: ({ reason }: Record<string, string>) =>
      callTenant(tenant, ({ reviews }) =>
        reviews.reassign(id, {
          items: items.map((item) => item.id),
          reviewer: reviewer ?? '',
          reason: reason || undefined,
        }),
      ),
    onSuccess() {
      onClose();
      onDone();
      return renewAnswers();
    },
  });
  return (
    <Drawer title={`Reassign ${describeItems(items)}`} onClose={onClose}>
      <Form onSubmit={reassign.mutate}>
        <EntityField kind="user" label="New reviewer" id={reviewer} pick={setReviewer} />
        <FormField label="Reason">
          <input name="reason" maxLength={1024} />
        </FormField>
        {reassign.error && <ErrorNotice error={reassign.error} />}
        <button className="primary" disabled={!reviewer}>
          Reassign
        </button>
      </Form>
    </Drawer>
  );
}
