import { useMutation } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { renewAnswers } from '../../api/answers';
import { callTenant } from '../../api/client';
import { useHasScope, usePagedRequest } from '../../api/requests';
import { Card, Drawer, ErrorNotice, FormField, Link, QueryResult } from '../../components/common';
import { DataTable, flexWidth, itemsOf } from '../../components/data-table';
import { Form } from '../../components/form-parts';
import { EntityField } from '../../components/pickers';
import { navigate, useUrlState } from '../../state/url-state';
import { useTimeFormatters } from '../../utils/format';
import { Progress, ReviewStatus, useDueDay } from './parts';
import { ReviewPage } from './review';

export function ReviewsView(): ReactNode {
  const { review } = useUrlState();
  return review ? <ReviewPage key={review} id={review} /> : <ReviewList />;
}

function ReviewList(): ReactNode {
  const listing = usePagedRequest(['reviews'], ({ reviews }, after, options) =>
    reviews.list({ after, limit: 20 }, options),
  );
  const isAdmin = useHasScope('admin');
  const [isStarting, setStarting] = useState(false);
  const { day } = useTimeFormatters();
  const dueDay = useDueDay();
  return (
    <Card
      title="Access reviews"
      aside={
        isAdmin && (
          <button className="primary" onClick={() => setStarting(true)}>
            Start a review
          </button>
        )
      }
    >
      <QueryResult query={listing}>
        {(data) => (
          <DataTable
            label="Reviews"
            listing={listing}
            rows={itemsOf(data)}
            empty={isAdmin ? 'No review has been started yet.' : 'No review has anything for you.'}
            columns={[
              [
                'Review',
                flexWidth(12, 2),
                ({ id, name }) => <Link to={{ review: id }}>{name}</Link>,
              ],
              ['State', flexWidth(8), (review) => <ReviewStatus {...review} />],
              ['Access as of', flexWidth(8), ({ at }) => day(at)],
              ['Due', flexWidth(11), ({ due }) => dueDay(due)],
              ['Decided', flexWidth(16, 2), ({ totals }) => <Progress {...totals} />],
            ]}
          />
        )}
      </QueryResult>
      {isStarting && (
        <Drawer title="Start a review" onClose={() => setStarting(false)}>
          <StartForm />
        </Drawer>
      )}
    </Card>
  );
}

function StartForm(): ReactNode {
  const { tenant, tz } = useUrlState();
  const [spaces, setSpaces] = useState<ReadonlyMap<string, string>>(new Map());
  const [reviewer, setReviewer] = useState<string>();
  const [deputy, setDeputy] = useState<string>();
  const start = useMutation({
    mutationFn: ({ name = '', due = '' }: Record<string, string>) =>
      callTenant(tenant, ({ reviews }) =>
        reviews.start({
          name,
          due,
          tz,
          reviewer,
          deputy,
          spaces: spaces.size > 0 ? [...spaces.keys()] : undefined,
        }),
      ),
    onSuccess: ({ id }) => {
      navigate({ review: id });
      return renewAnswers();
    },
  });
  return (
    <Form onSubmit={(fields) => start.isPending || start.mutate(fields)}>
      <p>
        The review covers access as it is now. Admins are always included, since they reach into
        every space.
      </p>
      <FormField label="Name">
        <input name="name" required maxLength={256} />
      </FormField>
      <FormField label="Last day for deciding">
        <input name="due" type="date" required max="9999-12-30" />
      </FormField>
      <EntityField
        kind="space"
        label="Spaces"
        placeholder={spaces.size > 0 ? 'Add another' : 'All spaces'}
        id={undefined}
        pick={(id, name) => id && setSpaces(new Map([...spaces, [id, name ?? id]]))}
      />
      <div className="buttons" hidden={spaces.size === 0}>
        {[...spaces].map(([id, name]) => (
          <button
            key={id}
            type="button"
            aria-label={`Leave out ${name}`}
            onClick={() => setSpaces(new Map([...spaces].filter(([each]) => each !== id)))}
          >
            {name} ×
          </button>
        ))}
      </div>
      <EntityField
        kind="user"
        label="Reviewer"
        placeholder="Each space's owner"
        id={reviewer}
        pick={setReviewer}
      />
      <EntityField kind="user" label="Deputy" placeholder="An admin" id={deputy} pick={setDeputy} />
      <small>
        Nobody reviews their own access. The deputy takes those items, and what has no owner.
      </small>
      {start.error && <ErrorNotice error={start.error} />}
      <button className="primary" aria-busy={start.isPending}>
        {start.isPending ? 'Listing all access…' : 'Start'}
      </button>
    </Form>
  );
}
