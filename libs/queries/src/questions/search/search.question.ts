import { badParameter, listed } from '@whocould/domain';
import type { Entity } from '@whocould/storage';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { takePage } from '../../responses/paging';
import { NAMED_KINDS, type NamedKind } from '../../snapshot/named-kinds';
import type { Reading } from '../../snapshot/reading';
import { SEARCH_RESPONSE, type SearchResponse } from './search.response';

export const SEARCH_QUESTION = defineQuestion({
  summary: 'Users, groups and spaces by part of a name, email or id',
  required: [],
  optional: ['text', 'kind', 'at', ...PAGE_PARAMETERS],
  response: SEARCH_RESPONSE,
  answer: inSnapshot(search),
});

/** Past names match too. Each result has the name that it had at the instant. */
async function search(reading: Reading, query: Query): Promise<SearchResponse> {
  const { given, at, place, limit } = query;
  const kinds = NAMED_KINDS.filter((kind) => kind === (given.kind ?? kind));
  if (kinds.length === 0) throw badParameter('kind', `must be ${listed(NAMED_KINDS, 'or')}`);
  async function* found(): AsyncGenerator<Entity[]> {
    const { labels, facts, checkpoint } = reading.views;
    const wanted = { kinds, text: given.text ?? '', upTo: reading.position };
    for (let after = place?.[0] ?? -1; ;) {
      const entities = await labels.search({ ...wanted, after }, limit + 1);
      const keys = entities.map(({ key }) => key);
      const onRecord =
        checkpoint.lastRetraction > 0 ? await facts.onRecord(keys, reading.position) : undefined;
      yield entities.filter(({ key }) => onRecord?.has(key) ?? true);
      const last = entities[limit];
      if (!last) return;
      after = last.key;
    }
  }
  const { items, next } = await takePage(
    query,
    reading.position,
    found(),
    (each) => each,
    ({ key }) => [key],
  );
  const names = await reading.names(items.map(({ key }) => key));
  return {
    items: items.map(({ key, kind, id }) => ({
      kind: kind as NamedKind,
      id,
      name: names.label(key, at),
      email: names.label(key, at, 'email'),
    })),
    next,
    position: reading.position,
  };
}
