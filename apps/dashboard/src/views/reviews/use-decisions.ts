import { type InfiniteData, useMutation, type UseMutationResult } from '@tanstack/react-query';
import type { Schemas } from '@whocould/client';
import { cache } from '../../api/answers';
import { callTenant } from '../../api/client';
import { useCaller } from '../../api/requests';
import { useUrlState } from '../../state/url-state';
import type { Item } from './parts';

export interface Verdict {
  readonly items: readonly Item[];
  readonly decision: 'keep' | 'revoke';
  readonly reason?: string;
}

/** Records decisions in the order in which they were made, and then marks them in the pages at hand. */
export function useDecisions(
  id: string,
  onError: (error: Error) => void,
): UseMutationResult<unknown, Error, Verdict> {
  const { tenant } = useUrlState();
  const user = useCaller().data?.user;
  return useMutation({
    scope: { id },
    mutationFn: ({ items, decision, reason }: Verdict) =>
      callTenant(tenant, ({ reviews }) =>
        reviews.decide(
          id,
          items.map((item) => ({ item: item.id, decision, reason })),
        ),
      ),
    onError,
    // Fetching a long list again after each key would be slow, and would move rows from under the cursor.
    onSuccess(_receipt, { items, decision, reason = null }) {
      const ids = new Set(items.map((item) => item.id));
      const mark = (item: Item): Item =>
        ids.has(item.id)
          ? {
              ...item,
              decision,
              reason,
              decidedByName: user?.name ?? null,
              decidedInPlace: item.reviewer !== user?.id,
            }
          : item;
      const wasFetching = cache.isFetching({ queryKey: ['review-items'] }) > 0;
      cache.setQueriesData<InfiniteData<Schemas['ReviewItems']>>(
        { queryKey: ['review-items'] },
        (data) =>
          data && {
            ...data,
            pages: data.pages.map((page) => ({ ...page, items: page.items.map(mark) })),
          },
      );
      // A fetch under way may predate the decision.
      void cache.invalidateQueries({
        queryKey: ['review-items'],
        refetchType: wasFetching ? 'active' : 'none',
      });
      for (const name of ['review', 'reviews', 'removals'])
        void cache.invalidateQueries({ queryKey: [name] });
    },
  });
}
