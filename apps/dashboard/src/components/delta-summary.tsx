import type { ReactNode } from 'react';
import { useActions } from '../api/answers';
import { formatCount } from '../utils/format';

const KINDS = [
  ['gained', 'allow', '+', 'gained'],
  ['lost', 'deny', '−', 'lost'],
  ['uncertain', 'unknown', '?', 'now unknown'],
] as const;

/** Shows gained, lost and unknown actions: one by its name, several as a count that expands to a list. */
export function DeltaSummary(delta: Record<'gained' | 'lost' | 'uncertain', string[]>): ReactNode {
  const actions = useActions().data?.items;
  const labelOf = (name: string): string =>
    actions?.find(({ action }) => action === name)?.label ?? name;
  const present = KINDS.filter(([field]) => delta[field].length > 0);
  return (
    <details className="delta">
      <summary>
        {present.map(([field, decision, mark, word]) => (
          <span key={field} className={`decision ${decision}`}>
            <b aria-hidden>{mark}</b>
            {delta[field].length === 1
              ? labelOf(delta[field][0] ?? '')
              : formatCount(delta[field].length, 'action')}{' '}
            {word}
          </span>
        ))}
      </summary>
      {present.map(([field, , , word]) => (
        <p key={field}>
          <b>{word}:</b> {delta[field].map(labelOf).join(', ')}
        </p>
      ))}
    </details>
  );
}
