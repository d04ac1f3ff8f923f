import { type Static, Type } from '@sinclair/typebox';
import { describedObject, NULLABLE_TEXT, oneOf, PAGE, TEXT } from '../../responses/schema-helpers';
import { NAMED_KINDS } from '../../snapshot/named-kinds';

export const SEARCH_RESPONSE = describedObject('Matches, in the order of first mention', {
  items: Type.Array(
    Type.Object({
      kind: oneOf(NAMED_KINDS),
      id: TEXT,
      name: NULLABLE_TEXT,
      email: NULLABLE_TEXT,
    }),
  ),
  ...PAGE,
});

export type SearchResponse = Static<typeof SEARCH_RESPONSE>;
