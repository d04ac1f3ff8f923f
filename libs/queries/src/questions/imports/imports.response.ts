import { type Static, Type } from '@sinclair/typebox';
import { about, END, MAYBE_TEXT, orNull, PAGE, TEXTS, TIME } from '../../responses/schema-parts';

export const IMPORTS_RESPONSE = about('Imports, oldest first', {
  items: Type.Array(
    Type.Object({
      id: Type.Integer(),
      time: TIME,
      sender: MAYBE_TEXT,
      files: TEXTS,
      list: MAYBE_TEXT,
      asOf: END,
      accepted: Type.Integer(),
      duplicates: Type.Integer(),
      first: orNull(Type.Integer()),
      last: orNull(Type.Integer()),
      retracted: Type.Boolean(),
    }),
  ),
  ...PAGE,
});

export type ImportsResponse = Static<typeof IMPORTS_RESPONSE>;
