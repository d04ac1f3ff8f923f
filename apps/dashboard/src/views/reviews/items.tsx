import { useMutation } from '@tanstack/react-query';
import { WhocouldError } from '@whocould/client';
import type { ReactNode } from 'react';
import { renewAnswers } from '../../api/answers';
import { callTenant } from '../../api/client';
import { useHasScope, usePagedRequest } from '../../api/requests';
import { DownloadButton, ErrorNotice, QueryResult } from '../../components/common';
import { FileButton, SelectField } from '../../components/form-parts';
import { navigate, useUrlState } from '../../state/url-state';
import { formatCount, restyleTimes } from '../../utils/format';
import { ItemTable } from './item-table';
import type { Review } from './parts';

const DECISIONS = [
  ['', 'All items'],
  ['undecided', 'Undecided'],
  ['keep', 'Kept'],
  ['revoke', 'Revoked'],
] as const;

export function Items({ review }: { review: Review }): ReactNode {
  const { id, status, reviewers, seesAll } = review;
  const { tenant, tz, reviewer, decision } = useUrlState();
  const isAdmin = useHasScope('admin');
  const filter = { reviewer, decision, tz };
  const listing = usePagedRequest(['review-items', id, filter], ({ reviews }, after, options) =>
    reviews.items(id, { ...filter, after }, options),
  );
  const submit = useMutation({
    mutationFn: (file: File) =>
      callTenant(tenant, ({ reviews }) => reviews.decideFromWorkbook(id, file)),
    onSuccess: () => renewAnswers(),
  });
  const issues = (submit.error instanceof WhocouldError && submit.error.problem?.errors) || [];
  const named = reviewers.flatMap((each) =>
    each.reviewer === null ? [] : [[each.reviewer, each.reviewerName ?? each.reviewer] as const],
  );
  return (
    <section className="card" aria-label="Items to review">
      <div className="controls">
        <SelectField
          label="Show"
          value={decision}
          choices={DECISIONS}
          set={(value) => navigate({ decision: value })}
        />
        {seesAll && (
          <SelectField
            label="Reviewed by"
            value={reviewer}
            choices={[['', 'Anybody'], ...named]}
            set={(value) => navigate({ reviewer: value })}
          />
        )}
        {status === 'open' && (isAdmin || !seesAll) && (
          <div className="buttons end">
            <DownloadButton
              route={{
                tenant,
                name: `reviews/${encodeURIComponent(id)}/workbook`,
                parameters: { reviewer, tz },
              }}
              name={`review-${id}.xlsx`}
            >
              Decide in Excel
            </DownloadButton>
            <FileButton choose={submit.mutate}>Send a workbook back</FileButton>
          </div>
        )}
      </div>
      {submit.data && (
        <p role="status">
          Recorded {formatCount(submit.data.recorded, 'decision')} from the workbook.
        </p>
      )}
      {submit.error && <ErrorNotice error={submit.error} />}
      {issues.slice(1).map(({ line, field, message }, index) => (
        <small key={index}>
          Line {line}: {field} {message}
        </small>
      ))}
      <QueryResult query={listing}>
        {({ pages }) => (
          <>
            <ItemTable
              key={`${reviewer ?? ''} ${decision ?? ''}`}
              {...{ review, pages, listing }}
            />
            <small>{restyleTimes(pages[0]?.useNote ?? '')}</small>
          </>
        )}
      </QueryResult>
    </section>
  );
}
