import { getOrAdd, OWNER } from '@whocould/domain';
import type { ReviewItem } from '@whocould/events';

export interface NamedReviewers {
  /** Comes before the owners. */
  readonly reviewer?: string;
  /** Comes after them. */
  readonly deputy?: string;
}

/**
 * Gives each item to the first who is not the person that it is about: the named reviewer, an active owner
 * of the space, the deputy, or an active admin. An item that nobody can take is left without a reviewer.
 */
export function assignReviewers(items: ReviewItem[], { reviewer, deputy }: NamedReviewers): void {
  const owners = new Map<string | undefined, string[]>();
  const admins: string[] = [];
  for (const { user, space, resource, disabled, routes } of items) {
    if (user === undefined || disabled || resource !== undefined) continue;
    if (space === undefined) admins.push(user);
    else if (routes.some(({ role }) => role === OWNER))
      getOrAdd(owners, space, () => []).push(user);
  }
  for (const item of items) {
    const isOther = (user: string | undefined): boolean => user !== undefined && user !== item.user;
    item.reviewer =
      [reviewer].find(isOther) ??
      owners.get(item.space)?.find(isOther) ??
      [deputy].find(isOther) ??
      admins.find(isOther);
  }
}
