import { keepPreviousData, useMutation, useQuery } from '@tanstack/react-query';
import { type Schemas, WhocouldError } from '@whocould/client';
import { type ReactNode, useEffect, useState } from 'react';
import { cache, renewAnswersAt } from '../../api/answers';
import { callTenant } from '../../api/client';
import { Card, ErrorNotice, FormField, Link, Notices } from '../../components/common';
import { navigate, useUrlState } from '../../state/url-state';
import { formatCount } from '../../utils/format';
import { ColumnTable } from './column-table';
import { ImportEffect } from './effect';
import { type ImportPlan, type Receipt, sendBatch, toBatches, withoutFlags } from './import-plan';
import { DropZone, PlanForm, type PlanProps } from './plan-form';
import { RuleList, Suggestions } from './rules';

const TYPING_PAUSE_MS = 400;
const MAX_ROW_ERRORS = 8;

/** The dry run of one request's files. */
interface Trial {
  readonly name: string;
  readonly receipt?: Receipt;
  readonly problem?: Schemas['Problem'];
}

const namesOf = (files: readonly File[]): string => files.map(({ name }) => name).join(', ');

export function UploadView(): ReactNode {
  const { tenant = 'default', tz } = useUrlState();
  // Files cannot be part of a query's key, so each choice of them is numbered.
  const [{ files, round }, setChoice] = useState({ files: [] as File[], round: 0 });
  const [plan, setPlan] = useState<ImportPlan>({
    tenant,
    isList: false,
    settings: { tz },
    rules: [],
  });
  const [saveAs, setSaveAs] = useState('');
  const [stored, setStored] = useState<Trial[]>([]);
  const settled = useSettled(plan);
  const lack = describeLack(settled);
  const choose = (chosen: File[]): void => {
    setChoice((before) => ({ files: chosen, round: before.round + 1 }));
    setPlan((before) => ({
      ...before,
      settings: { ...before.settings, confirmRemovals: undefined },
    }));
  };

  const trials = useQuery({
    queryKey: ['trial', round, settled],
    queryFn: ({ signal }) => tryBatches(settled, files, signal),
    enabled: files.length > 0 && lack === undefined,
    placeholderData: keepPreviousData,
    gcTime: 0,
  });
  const storing = useMutation({
    mutationFn: async () => {
      let position = 0;
      for (const batch of toBatches(plan, files)) {
        const more = { saveMapping: saveAs.trim() || undefined };
        const receipt = await callTenant(plan.tenant, (client) =>
          sendBatch(client, plan, batch, more),
        );
        setStored((before) => [...before, { name: namesOf(batch), receipt }]);
        position = receipt.position;
      }
      choose([]);
      await renewAnswersAt(plan.tenant, position);
      if (plan.tenant !== tenant || trials.data?.some(({ receipt }) => receipt?.newTenant)) {
        navigate({ tenant: plan.tenant, view: 'imports' });
        await cache.invalidateQueries({ queryKey: ['tenants'] });
      }
    },
  });

  const shown = files.length > 0 && lack === undefined ? (trials.data ?? []) : [];
  const isCurrent = plan === settled && !trials.isFetching && !trials.error;
  const receipts = shown.flatMap(({ receipt }) => receipt ?? []);
  const props = { plan, onChange: setPlan };
  return (
    <>
      <Card title="Choose the files">
        <DropZone
          files={files}
          onFiles={(chosen) => {
            setStored([]);
            storing.reset();
            choose(chosen);
          }}
        />
        {stored.map(({ name, receipt }, index) => (
          <p key={index} role="status">
            Imported <strong>{name}</strong>: {formatCount(receipt?.accepted ?? 0, 'event')} stored.
            You can take it back in <Link to={{ view: 'imports' }}>the list of imports</Link>.
          </p>
        ))}
        <PlanForm {...props} />
        <RuleList {...props} />
        {files.length > 0 && <Notices texts={[lack]} />}
        {files.length > 0 && trials.error && (
          <ErrorNotice error={trials.error} retry={trials.refetch} />
        )}
        {trials.isFetching && shown.length === 0 && <p role="status">Reading the files…</p>}
      </Card>
      {shown.map((trial, index) => (
        <TrialCard key={index} {...trial} {...props} />
      ))}
      {shown.length > 0 && receipts.length === shown.length && (
        <Card title="Confirm">
          <Confirmations receipts={receipts} {...props} />
          <div className="controls">
            <FormField label="Save this mapping as (optional)">
              <input value={saveAs} onChange={({ target }) => setSaveAs(target.value)} />
            </FormField>
            <button
              className="primary"
              disabled={!isCurrent || storing.isPending}
              onClick={() => storing.mutate()}
            >
              {storing.isPending ? 'Importing…' : `Import into ${plan.tenant}`}
            </button>
          </div>
          {storing.error && <ErrorNotice error={storing.error} />}
        </Card>
      )}
    </>
  );
}

function TrialCard({ name, receipt, problem, ...props }: Trial & PlanProps): ReactNode {
  const tables = receipt?.dryRun?.tables ?? problem?.tables ?? [];
  const errors = problem?.errors?.filter(({ line }) => line !== undefined) ?? [];
  return (
    <Card title={`Check ${name}`}>
      {tables.map((table, index) => (
        <ColumnTable key={index} table={table} {...props} />
      ))}
      {problem && (
        <div className="notice failure" role="alert">
          <p>{withoutFlags(problem.detail)}</p>
          {errors.slice(0, MAX_ROW_ERRORS).map(({ line, field, message }, index) => (
            <p key={index}>
              Line {line}: {field} {withoutFlags(message)}
            </p>
          ))}
          {errors.length > MAX_ROW_ERRORS && <p>There are more rows like these.</p>}
        </div>
      )}
      {problem?.remedies && <Suggestions remedies={problem.remedies} {...props} />}
      {receipt && <ImportEffect {...receipt} />}
    </Card>
  );
}

/** What the user must know, or agree to, before the import. */
function Confirmations({
  receipts,
  plan,
  onChange,
}: PlanProps & { receipts: readonly Receipt[] }): ReactNode {
  const similar = receipts.find(({ newTenant }) => newTenant)?.newTenant?.similar;
  const hint = similar?.length ? ` Did you mean “${similar.join('” or “')}”?` : '';
  const isConfirmed = plan.isList && Boolean(plan.settings.confirmRemovals);
  return (
    <>
      <Notices
        texts={[
          similar &&
            `This creates the tenant “${plan.tenant}”, which cannot be removed again.${hint}`,
          receipts.length > 1
            ? 'Each file was checked by itself, and becomes an import of its own.'
            : null,
        ]}
      />
      {(isConfirmed || receipts.some(({ list }) => list?.heldBack)) && (
        <label className="tick">
          <input
            type="checkbox"
            checked={isConfirmed}
            onChange={({ target }) =>
              onChange({
                ...plan,
                settings: {
                  ...plan.settings,
                  confirmRemovals: target.checked ? 'true' : undefined,
                },
              })
            }
          />
          The list is whole, so end all that it lacks
        </label>
      )}
    </>
  );
}

function describeLack({ tenant, isList, settings }: ImportPlan): string | undefined {
  if (tenant === '') return 'Name the tenant.';
  return isList && !(settings.list && settings.asOf)
    ? 'A whole list needs its name, and the day on which it was exported.'
    : undefined;
}

/** A refused file is a result here, since the refusal carries its columns and the suggestions. */
async function tryBatches(
  plan: ImportPlan,
  files: readonly File[],
  signal: AbortSignal,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const batch of toBatches(plan, files)) {
    const name = namesOf(batch);
    try {
      const more = { dryRun: true, showChanges: true };
      trials.push({
        name,
        receipt: await callTenant(plan.tenant, (client) =>
          sendBatch(client, plan, batch, more, signal),
        ),
      });
    } catch (error) {
      if (!(error instanceof WhocouldError) || error.status !== 400) throw error;
      trials.push({ name, problem: error.problem });
    }
  }
  return trials;
}

/** The value once it has stopped changing, so that typing does not send the files at every key. */
function useSettled<Value>(value: Value): Value {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), TYPING_PAUSE_MS);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}
