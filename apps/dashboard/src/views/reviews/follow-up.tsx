import type { ReactNode } from 'react';
import { usePagedRequest } from '../../api/requests';
import { Card, ErrorNotice, Link, QueryResult } from '../../components/common';
import { DataTable, flexWidth, itemsOf } from '../../components/data-table';
import { StatusBadge } from '../../components/form-parts';
import { useUrlState } from '../../state/url-state';
import { formatCount, restyleTimes, useTimeFormatters } from '../../utils/format';
import { type Item, personOf, placeOf, Progress, type Review, Routes } from './parts';

/** Ending one of two routes changes no decision, so the feed does not report it. */
const REMOVALS_POLL_MS = 10_000;

const REMOVAL_BADGES = {
  pending: <StatusBadge tone="open">Pending</StatusBadge>,
  verified: <StatusBadge tone="good">Verified</StatusBadge>,
  returned: <StatusBadge tone="bad">Returned</StatusBadge>,
};

const LATE_WORDS = {
  added: 'Was held, and is missing from the review',
  removed: 'Had already ended, or was never held',
  changed: 'Was held as shown here, and not as reviewed',
};

export function Removals({ id }: { id: string }): ReactNode {
  const { tz } = useUrlState();
  const listing = usePagedRequest(
    ['removals', id, tz],
    ({ reviews }, after, options) => reviews.removals(id, { after, tz }, options),
    REMOVALS_POLL_MS,
  );
  const { day } = useTimeFormatters();
  const describeUse = ({ lastUsed, decidedAt }: Item): ReactNode => {
    if (lastUsed === null) return <small>None on record</small>;
    return (
      <>
        {day(lastUsed)}{' '}
        {lastUsed > (decidedAt ?? '') && <em className="tag">after the decision</em>}
      </>
    );
  };
  return (
    <QueryResult query={listing}>
      {(data) => (
        <Card
          title="What to remove"
          aside={
            <small role="status">
              {Object.entries(data.pages[0]?.counts ?? {})
                .map(([name, count]) => `${count} ${name}`)
                .join(' · ')}
            </small>
          }
        >
          <p className="lead">
            Make these changes in the source system. A removal is verified once the ledger sees the
            access gone by every route.
          </p>
          <DataTable
            label="Removals"
            listing={listing}
            rows={itemsOf(data)}
            empty="Nothing has been revoked."
            columns={[
              ['Person', flexWidth(8), personOf],
              ['Where', flexWidth(8), placeOf],
              ['Removal', '8rem', ({ removal }) => removal && REMOVAL_BADGES[removal]],
              [
                'To do',
                flexWidth(18, 3),
                ({ removal, removalSince, steps }) => (
                  <>
                    {removalSince && (
                      <small>
                        {removal === 'verified' ? 'Gone since' : 'Came back on'} {day(removalSince)}
                      </small>
                    )}
                    {steps.map((step) => (
                      <div key={step}>{step}</div>
                    ))}
                  </>
                ),
              ],
              ['Reason', flexWidth(9), ({ reason }) => reason],
              ['Last used', flexWidth(8), describeUse],
            ]}
          />
          <small>{restyleTimes(data.pages[0]?.useNote ?? '')}</small>
        </Card>
      )}
    </QueryResult>
  );
}

export function Reviewers({ reviewers }: Review): ReactNode {
  const { moment } = useTimeFormatters();
  return (
    <Card title="How far each reviewer has come">
      <DataTable
        label="Reviewers"
        rows={reviewers}
        empty="The review has no items."
        columns={[
          [
            'Reviewer',
            flexWidth(10),
            ({ reviewer, reviewerName }) =>
              reviewer === null ? (
                'Nobody yet: reassign these, or decide them yourself'
              ) : (
                <Link to={{ tab: 'items', reviewer }}>{reviewerName ?? reviewer}</Link>
              ),
          ],
          ['Decided', flexWidth(16, 2), (each) => <Progress {...each} />],
          [
            'Signed off',
            flexWidth(10),
            ({ signedOffAt }) => (signedOffAt ? moment(signedOffAt) : <small>No</small>),
          ],
        ]}
      />
    </Card>
  );
}

/** Shows nothing unless the ledger has since learned that access was otherwise than reviewed. */
export function LateChanges({ id }: { id: string }): ReactNode {
  const listing = usePagedRequest(['late-changes', id], ({ reviews }, after, options) =>
    reviews.lateChanges(id, { after }, options),
  );
  if (listing.error) return <ErrorNotice error={listing.error} retry={listing.refetch} />;
  const count = listing.data?.pages[0]?.count ?? 0;
  if (!listing.data || count === 0) return null;
  return (
    <details className="notice late">
      <summary>
        News that came after the start alters {formatCount(count, 'item')} of this review
      </summary>
      <DataTable
        label="Late changes"
        listing={listing}
        rows={itemsOf(listing.data)}
        empty=""
        columns={[
          ['Person', flexWidth(8), personOf],
          ['Where', flexWidth(8), placeOf],
          ['Role and route', flexWidth(12, 2), (each) => <Routes {...each} />],
          ['What is known now', flexWidth(14, 2), ({ change }) => LATE_WORDS[change]],
        ]}
      />
    </details>
  );
}
