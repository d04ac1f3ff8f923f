import type { ReactNode } from 'react';
import { FormField } from '../components/common';
import { DateInput } from '../components/date-input';
import { useTimeFormatters } from '../utils/format';
import { navigate, useUrlState } from '../state/url-state';

const ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone')];

/** The date, time and zone selector that applies to every view of the past. */
export function AsOfControl(): ReactNode {
  const { at, knownAt } = useUrlState();
  const { isoDay } = useTimeFormatters();
  const [date = '', time = ''] = at?.split('T') ?? [];
  const set = (day: string | undefined, clock: string): void =>
    navigate({ at: day && (clock ? `${day}T${clock}` : day), whyAt: undefined });
  return (
    <div className="as-of" role="group" aria-label="Time">
      <DateInput label="As of" value={date} set={(day) => set(day, time)} />
      <FormField label="Time of day">
        <input
          type="time"
          value={time.slice(0, 5)}
          onChange={({ target }) => set(date || isoDay(Date.now()), target.value)}
        />
      </FormField>
      <ZoneField />
      <button aria-pressed={at === undefined} onClick={() => set(undefined, '')}>
        Now
      </button>
      <details className={knownAt ? 'known pinned' : 'known'}>
        <summary>{knownAt ? `As known on ${knownAt}` : 'As known today'}</summary>
        <div>
          <DateInput
            label="As known at"
            value={knownAt}
            set={(day) => navigate({ knownAt: day })}
          />
          <small>Answers from only what the ledger had recorded when that day began.</small>
          <button onClick={() => navigate({ knownAt: undefined })}>Use all that is known</button>
        </div>
      </details>
    </div>
  );
}

export function ZoneField(): ReactNode {
  const { tz } = useUrlState();
  return (
    <FormField label="Zone">
      <select value={tz} onChange={({ target }) => navigate({ tz: target.value })}>
        {[...new Set([...ZONES, tz])].map((zone) => (
          <option key={zone}>{zone}</option>
        ))}
      </select>
    </FormField>
  );
}
