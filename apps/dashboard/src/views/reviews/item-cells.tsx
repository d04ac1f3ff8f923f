import type { Schemas } from '@whocould/client';
import type { ReactNode } from 'react';
import { StatusBadge } from '../../components/form-parts';
import { MISSING_LABELS, useTimeFormatters } from '../../utils/format';
import { type Item, personOf, placeOf, Routes } from './parts';

const PAST_TENSE = { keep: 'Kept', revoke: 'Revoked' };

export function WhoCell(item: Item): ReactNode {
  const tags = [
    ...(item.privileged ? ['privileged'] : []),
    ...(item.disabled ? ['account disabled'] : []),
    ...item.missing.map((reason) => MISSING_LABELS[reason] ?? reason),
  ];
  return (
    <>
      <div>
        <b>{personOf(item)}</b>
      </div>
      <div>{placeOf(item)}</div>
      {tags.map((tag) => (
        <em key={tag} className="tag warn">
          {tag}
        </em>
      ))}
    </>
  );
}

export function AccessCell({
  item,
  permissions,
}: {
  item: Item;
  permissions: Schemas['ReviewItems']['permissions'][string] | undefined;
}): ReactNode {
  return (
    <>
      <Routes {...item} />
      <details className="permits">
        <summary>{permissions?.summary}</summary>
        <small>{permissions?.actions.join(', ')}</small>
      </details>
    </>
  );
}

export function DatesCell({ since, lastUsed, routes }: Item): ReactNode {
  const { day } = useTimeFormatters();
  const ends = routes
    .map(({ until }) => until ?? '~')
    .sort()
    .at(-1);
  return (
    <>
      <div>
        Since {day(since)}
        {ends && ends !== '~' && `, until ${day(ends)}`}
      </div>
      <small>{lastUsed ? `Last used ${day(lastUsed)}` : 'No use on record'}</small>
    </>
  );
}

export function ChangeCell({ change, lastRoles, lastDecision }: Item): ReactNode {
  if (change === null) return <small>Not reviewed before</small>;
  if (change === 'new') return <em className="tag warn">new</em>;
  return (
    <>
      <div>
        {change === 'same' ? (
          'Unchanged'
        ) : (
          <>
            <em className="tag warn">changed</em> Was {lastRoles.join(', ')}
          </>
        )}
      </div>
      {lastDecision === 'revoke' ? (
        <em className="tag warn">revoked last time</em>
      ) : (
        <small>{lastDecision ? 'Kept' : 'Undecided'} last time</small>
      )}
    </>
  );
}

/** Without `decide`, the item can only be read. */
export function DecisionCell({
  item,
  showsReviewer,
  decide,
}: {
  item: Item;
  showsReviewer: boolean;
  decide?: (decision: 'keep' | 'revoke') => void;
}): ReactNode {
  const { decision, reason, reviewer, reviewerName, decidedInPlace, decidedByName } = item;
  const notes = [
    reason && `“${reason}”`,
    showsReviewer && `Reviewer: ${reviewerName ?? reviewer ?? 'nobody'}`,
    decidedInPlace && `Decided by ${decidedByName ?? 'an admin'}`,
  ];
  return (
    <>
      {decide ? (
        <div className="verdict">
          {(['keep', 'revoke'] as const).map((each) => (
            <button
              key={each}
              className={each}
              tabIndex={-1}
              aria-pressed={decision === each}
              aria-label={`${each === 'keep' ? 'Keep' : 'Revoke'}: ${personOf(item)}, ${placeOf(item)}`}
              onClick={() => decide(each)}
            >
              {decision === each ? `✓ ${PAST_TENSE[each]}` : each === 'keep' ? 'Keep' : 'Revoke'}
            </button>
          ))}
        </div>
      ) : (
        <StatusBadge tone={decision === null ? 'open' : decision === 'keep' ? 'good' : 'bad'}>
          {decision ? PAST_TENSE[decision] : 'Undecided'}
        </StatusBadge>
      )}
      {notes.map(
        (note) =>
          note && (
            <small key={note} className="line">
              {note}
            </small>
          ),
      )}
    </>
  );
}
