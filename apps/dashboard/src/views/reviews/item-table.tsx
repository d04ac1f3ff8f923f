import type { Schemas } from '@whocould/client';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import type { Listing } from '../../api/answers';
import { useCaller } from '../../api/requests';
import { ErrorNotice } from '../../components/common';
import { DataTable, type DataTableColumn, flexWidth, itemsOf } from '../../components/data-table';
import { formatCount } from '../../utils/format';
import { AccessCell, ChangeCell, DatesCell, DecisionCell, WhoCell } from './item-cells';
import { ReasonDrawer, ReassignDrawer } from './item-forms';
import { type Item, personOf, placeOf, type Review } from './parts';
import { useDecisions, type Verdict } from './use-decisions';

type Page = Schemas['ReviewItems'];

const DECISION_KEYS: Partial<Record<string, Verdict['decision']>> = { k: 'keep', r: 'revoke' };
const STEP_KEYS: Partial<Record<string, number>> = { arrowdown: 1, arrowup: -1 };

export function ItemTable({
  review,
  pages,
  listing,
}: {
  review: Review;
  pages: Page[];
  listing: Listing<Page>;
}): ReactNode {
  const { scopes = [], user } = useCaller().data ?? {};
  const isAdmin = scopes.includes('admin');
  const canDecide = review.status === 'open' && (isAdmin || !review.seesAll);
  const rows = itemsOf({ pages });
  const permissions = Object.assign(
    {},
    ...pages.map((page) => page.permissions),
  ) as Page['permissions'];
  const area = useRef<HTMLDivElement>(null);
  const [currentId, setCurrentId] = useState<string>();
  const [selectedIds, setSelectedIds] = useState<ReadonlySet<string>>(new Set());
  const [asking, setAsking] = useState<Verdict | 'reviewer'>();
  // Kept apart from the mutation, whose error the next key would wipe before anybody read it.
  const [error, setError] = useState<Error>();
  const decisions = useDecisions(review.id, setError);

  const index = Math.max(
    0,
    rows.findIndex(({ id }) => id === currentId),
  );
  const current = rows[index];
  const isOwn = (item: Item): boolean => item.user === user?.id;
  const selectable = rows.filter((item) => !isOwn(item));
  const selected = selectable.filter(({ id }) => selectedIds.has(id));
  const moveBy = (step: number): void => setCurrentId((rows[index + step] ?? current)?.id);
  const toggle = (id: string): void =>
    setSelectedIds(
      new Set(
        selectedIds.has(id) ? [...selectedIds].filter((each) => each !== id) : [...selectedIds, id],
      ),
    );

  function leaveForm(): void {
    setAsking(undefined);
    setTimeout(() => area.current?.querySelector<HTMLElement>('[role=table]')?.focus());
  }

  function decide(verdict: Verdict): void {
    const { items, reason } = verdict;
    if (reason === undefined && items.some(({ privileged }) => privileged))
      return setAsking(verdict);
    decisions.mutate(verdict);
    if (items.some(({ id }) => selectedIds.has(id))) setSelectedIds(new Set());
    else if (items[0] === current) moveBy(1);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const key = event.key.toLowerCase();
    const decision = DECISION_KEYS[key];
    const step = STEP_KEYS[key];
    if (!current || event.ctrlKey || event.metaKey || event.altKey) return;
    const items = selected.length > 0 ? selected : isOwn(current) ? [] : [current];
    if (step) moveBy(step);
    else if (key === ' ' && event.target === event.currentTarget) toggle(current.id);
    else if (!decision || items.length === 0) return;
    else if (event.shiftKey) setAsking({ items, decision });
    else if (!event.repeat) decide({ items, decision });
    event.preventDefault();
  }

  const checkboxes: DataTableColumn<Item> = [
    <input
      type="checkbox"
      aria-label={`Select all ${rows.length} shown`}
      checked={selected.length > 0 && selected.length === selectable.length}
      onChange={({ target }) =>
        setSelectedIds(new Set(target.checked ? rows.map(({ id }) => id) : []))
      }
    />,
    '2.6rem',
    (item) =>
      !isOwn(item) && (
        <input
          type="checkbox"
          tabIndex={-1}
          aria-label={`Select ${personOf(item)}, ${placeOf(item)}`}
          checked={selectedIds.has(item.id)}
          onChange={() => toggle(item.id)}
        />
      ),
  ];
  return (
    <div ref={area} className="stack">
      {canDecide && rows.length > 0 && (
        <div className="buttons centred bulk">
          {selected.length > 0 ? (
            <>
              <b role="status">
                {formatCount(selected.length, 'item')} selected
                {listing.hasNextPage && ', of those loaded so far'}
              </b>
              <button onClick={() => decide({ items: selected, decision: 'keep' })}>
                Keep selected
              </button>
              <button onClick={() => setAsking({ items: selected, decision: 'revoke' })}>
                Revoke selected…
              </button>
              {isAdmin && <button onClick={() => setAsking('reviewer')}>Reassign…</button>}
            </>
          ) : (
            <small>
              In the table, <kbd>↑</kbd> <kbd>↓</kbd> move, <kbd>K</kbd> keeps, <kbd>R</kbd> revokes
              and <kbd>Space</kbd> selects. Hold <kbd>Shift</kbd> to add a reason.
            </small>
          )}
        </div>
      )}
      {error && (
        <>
          <ErrorNotice error={new Error(`A decision was not recorded. ${error.message}`)} />
          <button onClick={() => setError(undefined)}>Dismiss</button>
        </>
      )}
      <p className="unseen" aria-live="polite">
        {currentId &&
          current &&
          `${personOf(current)}, ${placeOf(current)}: ${current.routes.map(({ text }) => text).join('. ')}. ${current.decision ?? 'undecided'}`}
      </p>
      <DataTable
        label="Items"
        stacks
        listing={listing}
        rows={rows}
        empty="There are no such items."
        cursor={
          canDecide ? { index, onKeyDown, onPick: (row) => setCurrentId(rows[row]?.id) } : undefined
        }
        columns={[
          ...(canDecide ? [checkboxes] : []),
          ['Who and where', flexWidth(10, 1.2), (item) => <WhoCell {...item} />],
          [
            'What they can do',
            flexWidth(16, 2.6),
            (item) => <AccessCell item={item} permissions={permissions[item.permissions]} />,
          ],
          ['Held and used', flexWidth(11), (item) => <DatesCell {...item} />],
          ['Since the last review', flexWidth(9.5), (item) => <ChangeCell {...item} />],
          [
            'Decision',
            '13.5rem',
            (item) => (
              <DecisionCell
                item={item}
                showsReviewer={review.seesAll}
                decide={
                  canDecide && !isOwn(item)
                    ? (decision) => decide({ items: [item], decision })
                    : undefined
                }
              />
            ),
          ],
        ]}
      />
      {asking === 'reviewer' && (
        <ReassignDrawer
          id={review.id}
          items={selected}
          onClose={leaveForm}
          onDone={() => setSelectedIds(new Set())}
        />
      )}
      {typeof asking === 'object' && (
        <ReasonDrawer
          {...asking}
          onClose={leaveForm}
          onDone={(reason) => decide({ ...asking, reason })}
        />
      )}
    </div>
  );
}
