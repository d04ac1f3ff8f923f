import { useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { callTenant } from '../../api/client';
import { FormField } from '../../components/common';
import { useUrlState } from '../../state/url-state';
import { type ImportPlan, isLicenceRule, splitRule, withSavedOptions } from './import-plan';

export interface PlanProps {
  plan: ImportPlan;
  onChange: (plan: ImportPlan) => void;
}

export function DropZone({
  files,
  onFiles,
}: {
  files: readonly File[];
  onFiles: (files: File[]) => void;
}): ReactNode {
  const [isOver, setOver] = useState(false);
  return (
    <label
      className={isOver ? 'drop over' : 'drop'}
      onDragOver={(event) => {
        event.preventDefault();
        setOver(true);
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault();
        setOver(false);
        onFiles([...event.dataTransfer.files]);
      }}
    >
      <strong>
        {files.length > 0
          ? files.map(({ name }) => name).join(', ')
          : 'Drop files here, or choose them'}
      </strong>
      <small>Excel workbooks, ods or CSV. Nothing is stored until you confirm.</small>
      <input
        className="unseen"
        type="file"
        multiple
        aria-label="Files"
        onChange={({ target }) => {
          onFiles([...(target.files ?? [])]);
          // So that the same file can be chosen again after it has been mended.
          target.value = '';
        }}
      />
    </label>
  );
}

export function PlanForm({ plan, onChange }: PlanProps): ReactNode {
  const { tenant } = useUrlState();
  const saved = useQuery({
    queryKey: ['mappings', tenant],
    queryFn: ({ signal }) => callTenant(tenant, (client) => client.mappings({ signal })),
    enabled: tenant !== undefined,
  }).data?.items;
  const set = (name: string, value: string): void =>
    onChange({ ...plan, settings: { ...plan.settings, [name]: value } });
  const setLicence = (name: string): void => {
    const others = plan.rules.filter((rule) => !isLicenceRule(rule));
    onChange({
      ...plan,
      rules: name === '' ? others : [...others, { parameter: 'set', value: `licence=${name}` }],
    });
  };
  const text = (name: string, label: string, placeholder?: string, type?: string): ReactNode => (
    <FormField label={label}>
      <input
        type={type}
        size={16}
        placeholder={placeholder}
        value={plan.settings[name] ?? ''}
        onChange={({ target }) => set(name, target.value)}
      />
    </FormField>
  );
  const choice = (name: string, label: string, options: Record<string, string>): ReactNode => (
    <FormField label={label}>
      <select value={plan.settings[name] ?? ''} onChange={({ target }) => set(name, target.value)}>
        {Object.entries(options).map(([value, words]) => (
          <option key={value} value={value}>
            {words}
          </option>
        ))}
      </select>
    </FormField>
  );
  return (
    <>
      <div className="controls">
        <FormField label="Into the tenant">
          <input
            size={14}
            value={plan.tenant}
            onChange={({ target }) => onChange({ ...plan, tenant: target.value })}
          />
        </FormField>
        <FormField label="The files">
          <select
            value={String(plan.isList)}
            onChange={({ target }) => onChange({ ...plan, isList: target.value === 'true' })}
          >
            <option value="false">add to what is on record</option>
            <option value="true">are a whole list: the rest ends</option>
          </select>
        </FormField>
        {plan.isList && text('list', 'Name of the list', 'such as hr')}
        {text('asOf', 'Exported on', undefined, 'date')}
        {text('spaceType', 'Type of space, if not given', 'such as managed')}
        <FormField label="Licence, if not given">
          <input
            size={16}
            placeholder="such as Analyzer"
            value={plan.rules.filter(isLicenceRule).map(splitRule)[0]?.[1] ?? ''}
            onChange={({ target }) => setLicence(target.value)}
          />
        </FormField>
        {saved && saved.length > 0 && (
          <FormField label="Saved mapping">
            <select
              defaultValue=""
              onChange={({ target }) =>
                onChange(
                  withSavedOptions(
                    plan,
                    saved.find(({ name }) => name === target.value)?.options ?? {},
                  ),
                )
              }
            >
              <option value="">none</option>
              {saved.map(({ name }) => (
                <option key={name}>{name}</option>
              ))}
            </select>
          </FormField>
        )}
      </div>
      <details className="more-settings">
        <summary>More settings</summary>
        <div className="controls">
          {text('tz', 'Zone of the dates')}
          {choice('dateOrder', 'Order in dates', {
            '': 'work it out',
            dmy: 'day first',
            mdy: 'month first',
            ymd: 'year first',
          })}
          {text('encoding', 'Code page', 'work it out')}
          {text('sheet', 'Sheet', 'work it out')}
          {choice('matrix', 'A matrix, with a column for each', {
            '': 'work it out',
            space: 'space',
            user: 'user',
            group: 'group',
            role: 'role',
          })}
          {choice('hiddenRows', 'Hidden rows', {
            '': 'read and tell me',
            read: 'read',
            skip: 'leave out',
          })}
          {choice('struckRows', 'Struck-out rows', {
            '': 'ask me',
            read: 'read',
            skip: 'leave out',
          })}
        </div>
      </details>
    </>
  );
}
