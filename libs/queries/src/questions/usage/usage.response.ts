import { type Static, Type } from '@sinclair/typebox';
import {
  CAVEATS,
  describedObject,
  NULLABLE_TEXT,
  NULLABLE_TIME,
  PAGE,
  TEXT,
  TIME,
  USER,
} from '../../responses/schema-helpers';
import { SHARED_RESOURCE, USAGE_COVERAGE } from '../../responses/shared-schemas';

export const USAGE_RESPONSE = describedObject(
  'The first act of each day for a user, an action and a place, oldest first',
  {
    items: Type.Array(
      Type.Object({
        ...USER,
        space: Type.Union([TEXT, Type.Null()], {
          description: "Null if the app's space is personal or unknown",
        }),
        spaceName: NULLABLE_TEXT,
        action: TEXT,
        ...SHARED_RESOURCE,
        time: TIME,
        event: Type.Integer({ description: 'The position of the event that reported it' }),
      }),
    ),
    ...PAGE,
    from: NULLABLE_TIME,
    to: NULLABLE_TIME,
    usageCoverage: USAGE_COVERAGE,
    ...CAVEATS,
  },
);

export type UsageResponse = Static<typeof USAGE_RESPONSE>;
