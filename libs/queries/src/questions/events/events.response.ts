import { type Static, Type } from '@sinclair/typebox';
import {
  describedObject,
  NULLABLE_TIME,
  JSON_OBJECT,
  NULLABLE_TEXT,
  PAGE,
  TEXT,
  TEXTS,
  TIME,
} from '../../responses/schema-helpers';

export const EVENTS_RESPONSE = describedObject('Entries in log order', {
  items: Type.Array(
    Type.Object({
      position: Type.Integer(),
      recordedAt: TIME,
      sentBy: NULLABLE_TEXT,
      retractedBy: Type.Union([Type.Integer(), Type.Null()], {
        description: 'The position of its retraction',
      }),
      event: JSON_OBJECT,
      explained: Type.Optional(
        Type.Object({
          type: TEXT,
          time: TIME,
          actor: NULLABLE_TEXT,
          actorName: NULLABLE_TEXT,
          about: TEXTS,
        }),
      ),
    }),
  ),
  ...PAGE,
  from: NULLABLE_TIME,
  to: NULLABLE_TIME,
});

export type EventsResponse = Static<typeof EVENTS_RESPONSE>;
