import { formatTime } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import { Tenants } from '../tenants';
import { pageOfList } from './paging';

/** Needs no views, so it answers even while they have stopped. */
export async function imports(
  store: Pick<Store, 'log' | 'imports'>,
  tenant: string,
  query: Query<'imports'>,
): Promise<Answer<'imports'>> {
  const position = await new Tenants(store.log).headOf(tenant);
  const { items, next } = await pageOfList(query, position, await store.imports.of(tenant));
  return {
    items: items.map(
      ({ id, time, sender, files = [], list = null, asOf, first, last, ...rest }) => ({
        id,
        time: formatTime(time),
        sender,
        files: [...files],
        list,
        asOf: asOf === undefined ? null : formatTime(asOf),
        accepted: last - first + 1,
        duplicates: rest.duplicates,
        first: first > last ? null : first,
        last: first > last ? null : last,
        retracted: rest.retractedAt !== null,
      }),
    ),
    next,
    position,
  };
}
