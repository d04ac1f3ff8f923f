import { badParameter, listed } from '@whocould/domain';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import { NAMED_KINDS, type NamedKind } from '../reading/not-found';
import type { Reading } from '../reading/reading';
import { takePage } from './paging';

/** Past names match too. Each result has the name that it had at the instant. */
export async function search(reading: Reading, query: Query<'search'>): Promise<Answer<'search'>> {
  const { given, at, place, limit } = query;
  const kinds = NAMED_KINDS.filter((kind) => kind === (given.kind ?? kind));
  if (kinds.length === 0) throw badParameter('kind', `must be ${listed(NAMED_KINDS, 'or')}`);
  const found = await reading.views.labels.search(
    { kinds, text: given.text ?? '', upTo: reading.position, after: place?.[0] ?? -1 },
    limit + 1,
  );
  const { items, next } = await takePage(
    query,
    reading.position,
    [found],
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
