import { type ReactNode, useState } from 'react';
import { FormField } from './common';

/** A date field that does not report half-typed dates, such as one in the year 0020. */
export function DateInput({
  label,
  value = '',
  set,
}: {
  label: string;
  value: string | undefined;
  set: (day: string | undefined) => void;
}): ReactNode {
  const [draft, setDraft] = useState<string>();
  const change = (day: string): void => {
    setDraft(day >= '1900' ? undefined : day);
    if (day >= '1900') set(day);
  };
  return (
    <FormField label={label}>
      <input
        type="date"
        max="9999-12-31"
        value={draft ?? value}
        onChange={({ target }) => change(target.value)}
        onBlur={() => {
          if (draft === '') set(undefined);
          setDraft(undefined);
        }}
      />
    </FormField>
  );
}
