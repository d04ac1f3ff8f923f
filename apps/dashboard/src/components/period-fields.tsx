import type { ReactNode } from 'react';
import type { Parameters } from '../api/client';
import { navigate, useUrlState } from '../state/url-state';
import { FormField } from './common';
import { DateInput } from './date-input';
import { DAY_MS, useTimeFormatters } from '../utils/format';

const DEFAULT_DAYS = 90;

/** The "as of" day, and the first day of a period that ends with it. */
export function useDays(): { first: string; last: string } {
  const { at, from } = useUrlState();
  const { isoDay } = useTimeFormatters();
  const last = at?.slice(0, 10) ?? isoDay(Date.now());
  return {
    first:
      from ?? new Date((Date.parse(last) || 0) - DEFAULT_DAYS * DAY_MS).toISOString().slice(0, 10),
    last,
  };
}

export function usePeriod(): Parameters {
  const { span } = useUrlState();
  const { first, last } = useDays();
  if (span === 'day') return { at: undefined, on: last };
  return span === 'period' ? { at: undefined, from: first, to: last } : {};
}

export function PeriodFields(): ReactNode {
  const { span = '' } = useUrlState();
  const { first } = useDays();
  return (
    <>
      <FormField label="When">
        <select
          value={span}
          onChange={({ target }) =>
            navigate({ span: target.value, from: target.value === 'period' ? first : undefined })
          }
        >
          <option value="">At that instant</option>
          <option value="day">At any time that day</option>
          <option value="period">In a period up to that day</option>
        </select>
      </FormField>
      {span === 'period' && (
        <DateInput label="From" value={first} set={(from) => navigate({ from })} />
      )}
    </>
  );
}
