import { formatList, invalidParameterError } from '@whocould/domain';
import type { Entity } from '@whocould/storage';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { takePage } from '../../responses/paging';
import { NAMED_KINDS, type NamedKind } from '../../snapshot/named-kinds';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { SEARCH_RESPONSE, type SearchResponse } from './search.response';

export const SEARCH_QUESTION = defineQuestion({
  summary: 'Search for users, groups and spaces by part of a name, email or id',
  required: [],
  optional: ['text', 'kind', 'at', ...PAGE_PARAMETERS],
  response: SEARCH_RESPONSE,
  answer: withSnapshot(answerSearch),
});

/** Past names match too. Each result has the name that it had at the instant. */
async function answerSearch(snapshot: ReadSnapshot, query: ParsedQuery): Promise<SearchResponse> {
  const { params, at, lastKey, limit } = query;
  const kinds = NAMED_KINDS.filter((kind) => kind === (params.kind ?? kind));
  if (kinds.length === 0)
    throw invalidParameterError('kind', `must be ${formatList(NAMED_KINDS, 'or')}`);
  async function* scanMatches(): AsyncGenerator<Entity[]> {
    const { labels, facts, offset } = snapshot.views;
    const wanted = { kinds, text: params.text ?? '', upTo: snapshot.position };
    for (let after = lastKey?.[0] ?? -1; ;) {
      const entities = await labels.search({ ...wanted, after }, limit + 1);
      const keys = entities.map(({ key }) => key);
      const onRecord =
        offset.lastRetraction > 0 ? await facts.filterOnRecord(keys, snapshot.position) : undefined;
      yield entities.filter(({ key }) => onRecord?.has(key) ?? true);
      const last = entities[limit];
      if (!last) return;
      after = last.key;
    }
  }
  const { items, next } = await takePage(
    query,
    snapshot.position,
    scanMatches(),
    (each) => each,
    ({ key }) => [key],
  );
  const names = await snapshot.names(items.map(({ key }) => key));
  return {
    items: items.map(({ key, kind, id }) => ({
      kind: kind as NamedKind,
      id,
      name: names.label(key, at),
      email: names.label(key, at, 'email'),
    })),
    next,
    position: snapshot.position,
  };
}
