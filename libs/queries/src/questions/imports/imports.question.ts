import { formatTime } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { defineQuestion } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { paginateList } from '../../responses/paging';
import { TenantsService } from '../../tenants.service';
import { IMPORTS_RESPONSE, type ImportsResponse } from './imports.response';

export const IMPORTS_QUESTION = defineQuestion({
  summary: 'List past imports, each with the id that is needed to retract it',
  required: [],
  optional: ['limit', 'after'],
  response: IMPORTS_RESPONSE,
  answer: answerImports,
});

/** Does not read the views, so it works even when the projection has failed. */
async function answerImports(
  store: Pick<Store, 'log' | 'imports'>,
  tenant: string,
  query: ParsedQuery,
): Promise<ImportsResponse> {
  const position = await new TenantsService(store).requireHead(tenant);
  const { items, next } = await paginateList(query, position, await store.imports.list(tenant));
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
