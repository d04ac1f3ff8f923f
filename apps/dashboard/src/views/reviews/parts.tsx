import type { Schemas } from '@whocould/client';
import type { ReactNode } from 'react';
import { StatusBadge } from '../../components/form-parts';
import { useTimeFormatters } from '../../utils/format';

export type Review = Schemas['Review'];
export type Item = Schemas['ReviewItems']['items'][number];

type Access = Pick<
  Item,
  'user' | 'userName' | 'space' | 'spaceName' | 'resource' | 'resourceName' | 'routes'
>;

export function personOf({ user, userName }: Access): string {
  return userName ?? user ?? 'Everyone';
}

export function placeOf({ space, spaceName, resource, resourceName }: Access): string {
  const name = spaceName ?? space ?? 'All spaces';
  return resource === null ? name : `${resourceName ?? resource} in ${name}`;
}

export function Routes({ routes }: Access): ReactNode {
  return routes.map(({ text }, index) => <div key={index}>{text}</div>);
}

/** The end of a day is shown as that day. In another zone it is not midnight, and is shown with its time. */
export function useDueDay(): (due: string) => string {
  const { day, moment } = useTimeFormatters();
  return (due) => {
    const last = day(Date.parse(due) - 1);
    return last === day(due) ? moment(due) : last;
  };
}

export function ReviewStatus({ status, overdue }: Pick<Review, 'status' | 'overdue'>): ReactNode {
  if (status === 'closed')
    return <StatusBadge tone="good">{overdue ? 'Closed late' : 'Closed'}</StatusBadge>;
  return overdue ? (
    <StatusBadge tone="doubt">Overdue</StatusBadge>
  ) : (
    <StatusBadge tone="open">Open</StatusBadge>
  );
}

export function Progress({ kept, revoked, undecided }: Review['totals']): ReactNode {
  const counts = Object.entries({ kept, revoked, undecided });
  return (
    <div className="progress">
      <div aria-hidden>
        {counts.map(([name, count]) => (
          <i key={name} className={name} style={{ flexGrow: count }} />
        ))}
      </div>
      <small>
        {counts.map(([name, count]) => `${count.toLocaleString('en')} ${name}`).join(' · ')}
      </small>
    </div>
  );
}
