import type { ReactNode } from 'react';
import { FormField } from './common';

export function SelectField({
  label,
  value,
  choices,
  set,
}: {
  label: string;
  value: string | undefined;
  /** The empty value stands for no choice. */
  choices: readonly (readonly [value: string, label: string])[];
  set: (value: string | undefined) => void;
}): ReactNode {
  return (
    <FormField label={label}>
      <select value={value ?? ''} onChange={({ target }) => set(target.value || undefined)}>
        {choices.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
      </select>
    </FormField>
  );
}

/** A file input that looks like a button. It forgets its file, so the same one can be chosen again. */
export function FileButton({
  children,
  choose,
}: {
  children: string;
  choose: (file: File) => void;
}): ReactNode {
  return (
    <label className="file-button">
      {children}
      <input
        type="file"
        className="unseen"
        accept=".xlsx,.ods,.csv,.tsv,.txt"
        onChange={({ target }) => {
          const [file] = target.files ?? [];
          if (file) choose(file);
          target.value = '';
        }}
      />
    </label>
  );
}

export function Form({
  onSubmit,
  children,
}: {
  onSubmit: (fields: Record<string, string>) => void;
  children: ReactNode;
}): ReactNode {
  return (
    <form
      className="stack"
      onSubmit={(event) => {
        event.preventDefault();
        onSubmit(Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>);
      }}
    >
      {children}
    </form>
  );
}

const TONES = {
  good: ['allow', '✓'],
  bad: ['deny', '✕'],
  open: ['with', '○'],
  doubt: ['unknown', '!'],
} as const;

/** A state, with a mark as well as a colour. */
export function StatusBadge({
  tone,
  children,
}: {
  tone: keyof typeof TONES;
  children: ReactNode;
}): ReactNode {
  const [style, mark] = TONES[tone];
  return (
    <span className={`decision ${style}`}>
      <b aria-hidden>{mark}</b>
      {children}
    </span>
  );
}
