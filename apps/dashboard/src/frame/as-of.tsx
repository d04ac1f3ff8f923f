import type { ReactNode } from 'react';
import { Field } from '../parts/basics';
import { DateInput } from '../parts/date-input';
import { useTimes } from '../parts/text';
import { go, useAddress } from '../state/address';

const ZONES = ['UTC', ...Intl.supportedValuesOf('timeZone')];

/** The one control for time. Every view answers under it. */
export function AsOf(): ReactNode {
  const [{ at, tz, knownAt }, { isoDay }] = [useAddress(), useTimes()];
  const [date = '', time = ''] = at?.split('T') ?? [];
  const set = (day: string | undefined, clock: string): void =>
    go({ at: day && (clock ? `${day}T${clock}` : day), whyAt: undefined });
  return (
    <div className="as-of" role="group" aria-label="Time">
      <DateInput label="As of" value={date} set={(day) => set(day, time)} />
      <Field label="Time of day">
        <input
          type="time"
          value={time.slice(0, 5)}
          onChange={({ target }) => set(date || isoDay(Date.now()), target.value)}
        />
      </Field>
      <Field label="Zone">
        <select value={tz} onChange={({ target }) => go({ tz: target.value })}>
          {[...new Set([...ZONES, tz])].map((zone) => (
            <option key={zone}>{zone}</option>
          ))}
        </select>
      </Field>
      <button aria-pressed={at === undefined} onClick={() => set(undefined, '')}>
        Now
      </button>
      <details className={knownAt ? 'known pinned' : 'known'}>
        <summary>{knownAt ? `As known on ${knownAt}` : 'As known today'}</summary>
        <div>
          <DateInput label="As known at" value={knownAt} set={(day) => go({ knownAt: day })} />
          <small>Answers from only what the ledger had recorded when that day began.</small>
          <button onClick={() => go({ knownAt: undefined })}>Use all that is known</button>
        </div>
      </details>
    </div>
  );
}
