import { type Static, Type } from '@sinclair/typebox';
import { about, MAYBE_TEXT, oneOf, PAGE, TEXT } from '../../responses/schema-parts';
import { NAMED_KINDS } from '../../snapshot/named-kinds';

export const SEARCH_RESPONSE = about('Matches, in the order of first mention', {
  items: Type.Array(
    Type.Object({
      kind: oneOf(NAMED_KINDS),
      id: TEXT,
      name: MAYBE_TEXT,
      email: MAYBE_TEXT,
    }),
  ),
  ...PAGE,
});

export type SearchResponse = Static<typeof SEARCH_RESPONSE>;
