import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  nullable,
  NULLABLE_TEXT,
  PAGE,
  TEXT,
  TIME,
} from '../../responses/schema-helpers';

export const APPS_RESPONSE = describedObject('The apps on record, as they were at the instant', {
  items: Type.Array(
    Type.Object({
      resource: TEXT,
      resourceName: NULLABLE_TEXT,
      exists: Type.Boolean(),
      space: Type.Union([TEXT, Type.Null()], { description: 'Null if it is personal or unknown' }),
      spaceName: NULLABLE_TEXT,
      owner: NULLABLE_TEXT,
      ownerName: NULLABLE_TEXT,
      sectionAccess: nullable(Type.Boolean()),
    }),
  ),
  ...PAGE,
  at: TIME,
});

export type AppsResponse = Static<typeof APPS_RESPONSE>;
