import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  NULLABLE_TIME,
  PAGE,
  SPACE,
  TEXTS,
  TIME,
  USER,
} from '../../responses/schema-helpers';

export const ACCESS_RESPONSE = describedObject(
  'Intervals with an action that is not denied, by user, space and time',
  {
    items: Type.Array(
      Type.Object({
        ...USER,
        ...SPACE,
        from: TIME,
        to: NULLABLE_TIME,
        allow: TEXTS,
        unknown: TEXTS,
      }),
    ),
    ...PAGE,
    at: TIME,
    cursor: Type.String({ description: 'The place in the feed that matches this listing' }),
  },
);

export type AccessResponse = Static<typeof ACCESS_RESPONSE>;
