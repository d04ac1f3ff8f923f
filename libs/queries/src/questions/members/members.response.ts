import { type Static, Type } from '@sinclair/typebox';
import { HOLDING_ITEM, NAMED_SPANS } from '../../holdings/holding-schemas';
import {
  describedObject,
  recordOf,
  CAVEATS,
  DECISION,
  NULLABLE_TIME,
  NULLABLE_TEXT,
  PAGE,
  RECORD,
  SPACE,
  TIME,
  USER,
} from '../../responses/schema-helpers';

export const MEMBERS_RESPONSE = describedObject(
  'Each person with a role in the period, and their decisions at its last instant',
  {
    items: Type.Array(
      Type.Object({
        ...USER,
        holdings: Type.Array(HOLDING_ITEM),
        statuses: NAMED_SPANS,
        decisions: recordOf(DECISION),
      }),
    ),
    ...PAGE,
    ...SPACE,
    spaceType: NULLABLE_TEXT,
    at: TIME,
    ...RECORD,
    ...CAVEATS,
    recordStart: NULLABLE_TIME,
  },
);

export type MembersResponse = Static<typeof MEMBERS_RESPONSE>;
