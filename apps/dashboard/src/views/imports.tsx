import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { type Answer, renewAnswers, useListing } from '../api/answers';
import { call, Refusal, type Schemas, tenantPath } from '../api/client';
import {
  Card,
  Drawer,
  During,
  Failure,
  Field,
  Loaded,
  Notices,
  Person,
  Space,
} from '../parts/basics';
import { Delta } from '../parts/delta';
import { itemsOf, Table, wide } from '../parts/table';
import { counted, useTimes } from '../parts/text';
import { useAddress } from '../state/address';

const MAX_CHANGES = '1000';

type Import = Answer<'imports'>['items'][number];

type Retracted = Schemas['Retracted'];

export function Imports(): ReactNode {
  const listing = useListing('imports', { at: undefined, tz: undefined, knownAt: undefined });
  const [[chosen, choose], { moment }] = [useState<Import>(), useTimes()];
  return (
    <Card title="Every import" aside={<small>Oldest first, whatever the date above</small>}>
      <Loaded query={listing}>
        {(data) => (
          <Table
            label="Imports"
            listing={listing}
            rows={itemsOf(data)}
            empty="No file has been imported. Events that were sent directly are not listed here."
            columns={[
              ['Id', '4rem', ({ id }) => id],
              [
                'Imported',
                wide(11),
                ({ time, sender }) => (
                  <>
                    {moment(time)} {sender !== null && <small>by {sender}</small>}
                  </>
                ),
              ],
              ['Files', wide(10, 1.4), ({ files }) => files.join(', ')],
              ['List', wide(6, 0.6), ({ list }) => list],
              ['As of', wide(10), ({ asOf }) => asOf && moment(asOf)],
              [
                'Events',
                wide(8),
                ({ accepted, duplicates }) => (
                  <>
                    {accepted.toLocaleString('en')}{' '}
                    {duplicates > 0 && <small>and {counted(duplicates, 'duplicate')}</small>}
                  </>
                ),
              ],
              [
                'Undo',
                '9.5rem',
                (row) =>
                  row.retracted ? (
                    <em className="tag">taken back</em>
                  ) : (
                    <button aria-label={`Take back import ${row.id}`} onClick={() => choose(row)}>
                      Take back…
                    </button>
                  ),
              ],
            ]}
          />
        )}
      </Loaded>
      {chosen && (
        <Drawer title={`Take back import ${chosen.id}`} onClose={() => choose(undefined)}>
          <TakeBack {...chosen} />
        </Drawer>
      )}
    </Card>
  );
}

function TakeBack({ id, files }: Import): ReactNode {
  const [{ tenant }, [reason, setReason]] = [useAddress(), useState('')];
  const retract = async (dryRun: boolean): Promise<Retracted> => {
    const order = { import: String(id), reason, dryRun: String(dryRun), limit: MAX_CHANGES };
    return (
      await call(tenantPath(tenant, 'retractions', order), { method: 'POST' })
    ).json() as Promise<Retracted>;
  };
  const trial = useMutation({ mutationFn: () => retract(true) });
  const deed = useMutation({
    mutationFn: () => retract(false),
    // The views follow the log a moment later. If they cannot, each answer says so itself.
    onSuccess: ({ position }) =>
      call(tenantPath(tenant, 'recent', { minPosition: String(position), limit: '1' }))
        .catch(() => undefined)
        .then(() => renewAnswers()),
  });
  const [outcome, error] = [deed.data ?? trial.data, deed.error ?? trial.error];
  return (
    <>
      <p>
        {files.length > 0 && (
          <>
            <strong>{files.join(', ')}</strong>.{' '}
          </>
        )}
        Its events stay in the log, but stop counting for every date. A retraction cannot be undone,
        except by importing again.
      </p>
      <form
        className="controls"
        onSubmit={(event) => {
          event.preventDefault();
          deed.reset();
          trial.mutate();
        }}
      >
        <Field label="Reason">
          <input
            name="reason"
            required
            disabled={deed.isPending || deed.isSuccess}
            value={reason}
            onChange={({ target }) => {
              setReason(target.value);
              trial.reset();
            }}
          />
        </Field>
        <button disabled={deed.isPending || deed.isSuccess} aria-busy={trial.isPending}>
          {trial.isPending ? 'Working it out…' : 'Show what would change'}
        </button>
      </form>
      {error && <Failure error={explained(error)} />}
      {outcome && <Effect {...outcome} />}
      {outcome?.dryRun && (
        <button
          className="primary"
          aria-busy={deed.isPending}
          onClick={() => deed.isPending || deed.mutate()}
        >
          {deed.isPending ? 'Taking it back…' : 'Take it back'}
        </button>
      )}
    </>
  );
}

function explained(error: Error): Error {
  return error instanceof Refusal && error.status === 403
    ? new Error('Only an admin key may take back an import. Sign out, and sign in with one.')
    : error;
}

function Effect({ dryRun, retracted, items, hasMore, notes, heldBack }: Retracted): ReactNode {
  const events = counted(retracted, 'event');
  return (
    <>
      <p className="lead" role="status">
        {dryRun
          ? `Nothing has changed yet. This would take back ${events}.`
          : `Took back ${events}.`}
      </p>
      <Notices
        texts={[
          hasMore
            ? `These are only the first ${counted(items.length, 'change')}. There are more.`
            : null,
          ...notes,
          heldBack > 0
            ? `To confirm the ${counted(heldBack, 'removal')} held back, import that date of the list again with --confirm-removals.`
            : null,
        ]}
      />
      <Table
        label="Who gains and loses what"
        rows={items}
        empty="Nobody gains or loses anything."
        columns={[
          ['Person', wide(7), (row) => <Person {...row} />],
          ['Space', wide(7), (row) => <Space {...row} />],
          ['Change', wide(12, 1.6), (row) => <Delta {...row} />],
          ['During', wide(12, 1.6), (row) => <During {...row} />],
        ]}
      />
    </>
  );
}
