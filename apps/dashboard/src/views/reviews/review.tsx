import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { renewAnswers } from '../../api/answers';
import { callTenant } from '../../api/client';
import { useCaller, useRequest } from '../../api/requests';
import {
  Card,
  CaveatNotices,
  DownloadButton,
  Drawer,
  ErrorNotice,
  Link,
  QueryResult,
} from '../../components/common';
import { StatusBadge } from '../../components/form-parts';
import { useUrlState } from '../../state/url-state';
import { formatCount, restyleTimes, useTimeFormatters } from '../../utils/format';
import { LateChanges, Removals, Reviewers } from './follow-up';
import { Items } from './items';
import { Progress, type Review, ReviewStatus, useDueDay } from './parts';

export function ReviewPage({ id }: { id: string }): ReactNode {
  const { tz, tab = 'items' } = useUrlState();
  const query = useRequest(['review', id, tz], ({ reviews }, options) =>
    reviews.get(id, { tz }, options),
  );
  const seesAll = query.data?.seesAll;
  const tabs = Object.entries({
    items: 'Items',
    removals: 'Removals',
    ...(seesAll && { reviewers: 'Reviewers' }),
  });
  return (
    <QueryResult query={query}>
      {(review) => (
        <>
          <Summary review={review} />
          {seesAll && <LateChanges id={id} />}
          <nav className="tabs" aria-label="Parts of the review">
            {tabs.map(([name, label]) => (
              <Link key={name} to={{ tab: name }} aria-current={name === tab ? 'page' : undefined}>
                {label}
              </Link>
            ))}
          </nav>
          {tab === 'removals' ? (
            <Removals id={id} />
          ) : tab === 'reviewers' ? (
            <Reviewers {...review} />
          ) : (
            <Items review={review} />
          )}
        </>
      )}
    </QueryResult>
  );
}

function Summary({ review }: { review: Review }): ReactNode {
  const { id, name, at, due, status, closedAt, totals, sources } = review;
  const { tenant, tz } = useUrlState();
  const { scopes = [], user } = useCaller().data ?? {};
  const { moment, day } = useTimeFormatters();
  const dueDay = useDueDay();
  const [isClosing, setClosing] = useState(false);
  const own = review.reviewers.find(({ reviewer }) => reviewer === user?.id);
  const signOff = useMutation({
    mutationFn: () => callTenant(tenant, ({ reviews }) => reviews.signOff(id)),
    onSuccess: () => renewAnswers(),
  });
  return (
    <Card
      title={name}
      aside={
        <div className="buttons centred">
          {own?.signedOffAt && (
            <StatusBadge tone="good">You signed off on {day(own.signedOffAt)}</StatusBadge>
          )}
          {status === 'open' && own?.signedOffAt === null && (
            <button
              className="primary"
              disabled={own.undecided > 0}
              onClick={() => signOff.mutate()}
            >
              {own.undecided > 0
                ? `Sign off after ${own.undecided.toLocaleString('en')} more`
                : 'Sign off'}
            </button>
          )}
          {status === 'open' && scopes.includes('admin') && (
            <button onClick={() => setClosing(true)}>Close the review…</button>
          )}
          {scopes.includes('read') && (
            <DownloadButton
              route={{
                tenant,
                name: `reviews/${encodeURIComponent(id)}/package`,
                parameters: { tz },
              }}
              name={`review-${id}.zip`}
            >
              Package for the auditor
            </DownloadButton>
          )}
        </div>
      }
    >
      <p className="lead">
        <ReviewStatus {...review} /> Access as of {moment(at)} {tz}.{' '}
        {closedAt ? `Closed on ${day(closedAt)}.` : `Due on ${dueDay(due)}.`}
      </p>
      <Progress {...totals} />
      {signOff.error && <ErrorNotice error={signOff.error} />}
      <CaveatNotices pages={[review]} />
      <details>
        <summary>How fresh the sources were</summary>
        <p className="lead">{sources.map(restyleTimes).join(' ')}</p>
      </details>
      {isClosing && status === 'open' && (
        <Drawer title="Close the review" onClose={() => setClosing(false)}>
          <CloseForm {...review} />
        </Drawer>
      )}
    </Card>
  );
}

function CloseForm({ id, totals, reviewers }: Review): ReactNode {
  const { tenant } = useUrlState();
  const close = useMutation({
    mutationFn: () => callTenant(tenant, ({ reviews }) => reviews.close(id)),
    onSuccess: () => renewAnswers(),
  });
  const unsigned = reviewers.filter(
    ({ reviewer, signedOffAt }) => reviewer !== null && !signedOffAt,
  );
  return (
    <>
      <p>
        Closing is your sign-off, and freezes every decision. It cannot be undone. Removals are
        still followed afterwards.
      </p>
      <Progress {...totals} />
      {totals.undecided > 0 && (
        <p className="notice">
          {formatCount(totals.undecided, 'item')} will be shown to the auditor as undecided, and
          never as approved.
        </p>
      )}
      {unsigned.length > 0 && (
        <p className="notice">
          {formatCount(unsigned.length, 'reviewer has', 'reviewers have')} not signed off.
        </p>
      )}
      {close.error && <ErrorNotice error={close.error} />}
      <button
        className="primary"
        aria-busy={close.isPending}
        onClick={() => close.isPending || close.mutate()}
      >
        Close and freeze
      </button>
    </>
  );
}
