import { type Static, Type } from '@sinclair/typebox';
import { HOLDING_ITEM, SPANS } from '../../holdings/holding-schemas';
import { about, CAVEATS, END, PAGE, RECORD, TIME, USER } from '../../responses/schema-parts';

export const HOLDINGS_RESPONSE = about(
  "A user's roles in the period. Groups, licences and statuses are on every page",
  {
    items: Type.Array(HOLDING_ITEM),
    ...PAGE,
    ...USER,
    at: TIME,
    ...RECORD,
    ...CAVEATS,
    recordStart: END,
    groups: SPANS,
    licences: SPANS,
    statuses: SPANS,
  },
);

export type HoldingsResponse = Static<typeof HOLDINGS_RESPONSE>;
