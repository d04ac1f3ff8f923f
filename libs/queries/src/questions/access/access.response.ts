import { type Static, Type } from '@sinclair/typebox';
import { about, END, PAGE, SPACE, TEXTS, TIME, USER } from '../../responses/schema-parts';

export const ACCESS_RESPONSE = about(
  'Intervals with an action that is not denied, by user, space and time',
  {
    items: Type.Array(
      Type.Object({ ...USER, ...SPACE, from: TIME, to: END, allow: TEXTS, unknown: TEXTS }),
    ),
    ...PAGE,
    at: TIME,
    cursor: Type.String({ description: 'The place in the feed that matches this listing' }),
  },
);

export type AccessResponse = Static<typeof ACCESS_RESPONSE>;
