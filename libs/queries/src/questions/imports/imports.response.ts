import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  NULLABLE_TIME,
  NULLABLE_TEXT,
  nullable,
  PAGE,
  TEXTS,
  TIME,
} from '../../responses/schema-helpers';

export const IMPORTS_RESPONSE = describedObject('Imports, oldest first', {
  items: Type.Array(
    Type.Object({
      id: Type.Integer(),
      time: TIME,
      sender: NULLABLE_TEXT,
      files: TEXTS,
      list: NULLABLE_TEXT,
      asOf: NULLABLE_TIME,
      accepted: Type.Integer(),
      duplicates: Type.Integer(),
      first: nullable(Type.Integer()),
      last: nullable(Type.Integer()),
      retracted: Type.Boolean(),
    }),
  ),
  ...PAGE,
});

export type ImportsResponse = Static<typeof IMPORTS_RESPONSE>;
