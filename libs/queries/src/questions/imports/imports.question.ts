import { formatTime } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { defineQuestion } from '../../define-question';
import type { Query } from '../../parameters/query';
import { pageOfList } from '../../responses/paging';
import { Tenants } from '../../tenants';
import { IMPORTS_RESPONSE, type ImportsResponse } from './imports.response';

export const IMPORTS_QUESTION = defineQuestion({
  summary: 'The files and lists that were imported, each with the id that takes it back',
  required: [],
  optional: ['limit', 'after'],
  response: IMPORTS_RESPONSE,
  answer: imports,
});

/** Needs no views, so it answers even while they have stopped. */
async function imports(
  store: Pick<Store, 'log' | 'imports'>,
  tenant: string,
  query: Query,
): Promise<ImportsResponse> {
  const position = await new Tenants(store).headOf(tenant);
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
