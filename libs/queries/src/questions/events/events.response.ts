import { type Static, Type } from '@sinclair/typebox';
import { about, END, JSON_OBJECT, MAYBE_TEXT, PAGE, TIME } from '../../responses/schema-parts';

export const EVENTS_RESPONSE = about('Entries in log order', {
  items: Type.Array(
    Type.Object({
      position: Type.Integer(),
      recordedAt: TIME,
      sentBy: MAYBE_TEXT,
      retractedBy: Type.Union([Type.Integer(), Type.Null()], {
        description: 'The position of its retraction',
      }),
      event: JSON_OBJECT,
    }),
  ),
  ...PAGE,
  from: END,
  to: END,
});

export type EventsResponse = Static<typeof EVENTS_RESPONSE>;
