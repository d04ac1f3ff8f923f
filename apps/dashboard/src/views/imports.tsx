import { useMutation } from '@tanstack/react-query';
import { hasCode, type Schemas } from '@whocould/client';
import { type ReactNode, useState } from 'react';
import { type Answer, renewAnswersAt, useListing } from '../api/answers';
import { callTenant } from '../api/client';
import {
  Card,
  Drawer,
  PeriodText,
  ErrorNotice,
  FormField,
  QueryResult,
  Notices,
  PersonLink,
  SpaceLink,
} from '../components/common';
import { DeltaSummary } from '../components/delta-summary';
import { itemsOf, DataTable, flexWidth } from '../components/data-table';
import { formatCount, useTimeFormatters } from '../utils/format';
import { useUrlState } from '../state/url-state';

const MAX_CHANGES = 1000;

type Import = Answer<'imports'>['items'][number];

type Retracted = Schemas['Retracted'];

export function ImportsView(): ReactNode {
  const listing = useListing('imports', { at: undefined, tz: undefined, knownAt: undefined });
  const [chosen, setChosen] = useState<Import>();
  const { moment } = useTimeFormatters();
  return (
    <Card title="Every import" aside={<small>Oldest first</small>}>
      <QueryResult query={listing}>
        {(data) => (
          <DataTable
            label="Imports"
            listing={listing}
            rows={itemsOf(data)}
            empty="No file has been imported. Events that were sent directly are not listed here."
            columns={[
              ['Id', '4rem', ({ id }) => id],
              [
                'Imported',
                flexWidth(11),
                ({ time, sender }) => (
                  <>
                    {moment(time)} {sender !== null && <small>by {sender}</small>}
                  </>
                ),
              ],
              ['Files', flexWidth(10, 1.4), ({ files }) => files.join(', ')],
              ['List', flexWidth(6, 0.6), ({ list }) => list],
              ['As of', flexWidth(10), ({ asOf }) => asOf && moment(asOf)],
              [
                'Events',
                flexWidth(8),
                ({ accepted, duplicates }) => (
                  <>
                    {accepted.toLocaleString('en')}{' '}
                    {duplicates > 0 && <small>and {formatCount(duplicates, 'duplicate')}</small>}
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
                    <button
                      aria-label={`Take back import ${row.id}`}
                      onClick={() => setChosen(row)}
                    >
                      Take back…
                    </button>
                  ),
              ],
            ]}
          />
        )}
      </QueryResult>
      {chosen && (
        <Drawer title={`Take back import ${chosen.id}`} onClose={() => setChosen(undefined)}>
          <RetractForm {...chosen} />
        </Drawer>
      )}
    </Card>
  );
}

function RetractForm({ id, files }: Import): ReactNode {
  const { tenant } = useUrlState();
  const [reason, setReason] = useState('');
  const retract = (dryRun: boolean): Promise<Retracted> =>
    callTenant(tenant, (client) =>
      client.retract({ import: String(id), reason, dryRun, limit: MAX_CHANGES }),
    );
  const preview = useMutation({ mutationFn: () => retract(true) });
  const retraction = useMutation({
    mutationFn: () => retract(false),
    onSuccess: ({ position }) => renewAnswersAt(tenant, position),
  });
  const outcome = retraction.data ?? preview.data;
  const error = retraction.error ?? preview.error;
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
          retraction.reset();
          preview.mutate();
        }}
      >
        <FormField label="Reason">
          <input
            name="reason"
            required
            disabled={retraction.isPending || retraction.isSuccess}
            value={reason}
            onChange={({ target }) => {
              setReason(target.value);
              preview.reset();
            }}
          />
        </FormField>
        <button
          disabled={retraction.isPending || retraction.isSuccess}
          aria-busy={preview.isPending}
        >
          {preview.isPending ? 'Working it out…' : 'Show what would change'}
        </button>
      </form>
      {error && <ErrorNotice error={withAdminHint(error)} />}
      {outcome && <RetractionEffect {...outcome} />}
      {outcome?.dryRun && (
        <button
          className="primary"
          aria-busy={retraction.isPending}
          onClick={() => retraction.isPending || retraction.mutate()}
        >
          {retraction.isPending ? 'Taking it back…' : 'Take it back'}
        </button>
      )}
    </>
  );
}

function withAdminHint(error: Error): Error {
  return hasCode(error, 'forbidden')
    ? new Error('Only an admin key may take back an import. Sign out, and sign in with one.')
    : error;
}

function RetractionEffect({
  dryRun,
  retracted,
  items,
  hasMore,
  notes,
  heldBack,
}: Retracted): ReactNode {
  const events = formatCount(retracted, 'event');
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
            ? `These are only the first ${formatCount(items.length, 'change')}. There are more.`
            : null,
          ...notes,
          heldBack > 0
            ? `To confirm the ${formatCount(heldBack, 'removal')} held back, import that date of the list again with --confirm-removals.`
            : null,
        ]}
      />
      <DataTable
        label="Who gains and loses what"
        rows={items}
        empty="Nobody gains or loses anything."
        columns={[
          ['Person', flexWidth(7), (row) => <PersonLink {...row} />],
          ['Space', flexWidth(7), (row) => <SpaceLink {...row} />],
          ['Change', flexWidth(12, 1.6), (row) => <DeltaSummary {...row} />],
          ['During', flexWidth(12, 1.6), (row) => <PeriodText {...row} />],
        ]}
      />
    </>
  );
}
