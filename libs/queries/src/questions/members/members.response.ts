import { type Static, Type } from '@sinclair/typebox';
import { HOLDING_ITEM, SPANS } from '../../holdings/holding-schemas';
import {
  about,
  byName,
  CAVEATS,
  DECISION,
  END,
  MAYBE_TEXT,
  PAGE,
  RECORD,
  SPACE,
  TIME,
  USER,
} from '../../responses/schema-parts';

export const MEMBERS_RESPONSE = about(
  'Each person with a role in the period, and their decisions at its last instant',
  {
    items: Type.Array(
      Type.Object({
        ...USER,
        holdings: Type.Array(HOLDING_ITEM),
        statuses: SPANS,
        decisions: byName(DECISION),
      }),
    ),
    ...PAGE,
    ...SPACE,
    spaceType: MAYBE_TEXT,
    at: TIME,
    ...RECORD,
    ...CAVEATS,
    recordStart: END,
  },
);

export type MembersResponse = Static<typeof MEMBERS_RESPONSE>;
