import type { ReactNode } from 'react';
import { formatCount, restyleTimes } from '../utils/format';
import { useActionLabel } from '../utils/words';

const KINDS = [
  ['gained', 'allow', '+', 'gained'],
  ['lost', 'deny', '−', 'lost'],
  ['uncertain', 'unknown', '?', 'now unknown'],
] as const;

type Change = Record<'gained' | 'lost' | 'uncertain', string[]> & { summary?: string };

/** Leads with the role and the cause, or without them with a count, and opens to the actions. */
export function DeltaSummary(delta: Change): ReactNode {
  const labelOf = useActionLabel();
  const present = KINDS.filter(([field]) => delta[field].length > 0);
  return (
    <details className="delta">
      <summary>
        {delta.summary !== undefined ? (
          <>
            {present.map(([field, decision, mark]) => (
              <b key={field} aria-hidden className={`decision ${decision}`}>
                {mark}
              </b>
            ))}
            <span className="sentence">{restyleTimes(delta.summary)}</span>
          </>
        ) : (
          present.map(([field, decision, mark, word]) => (
            <span key={field} className={`decision ${decision}`}>
              <b aria-hidden>{mark}</b>
              {delta[field].length === 1
                ? labelOf(delta[field][0] ?? '')
                : formatCount(delta[field].length, 'action')}{' '}
              {word}
            </span>
          ))
        )}
      </summary>
      {present.map(([field, , , word]) => (
        <p key={field}>
          <b>
            {formatCount(delta[field].length, 'action')} {word}:
          </b>{' '}
          {delta[field].map(labelOf).join(', ')}
        </p>
      ))}
    </details>
  );
}
