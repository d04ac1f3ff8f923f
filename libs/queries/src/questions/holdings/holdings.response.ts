import { type Static, Type } from '@sinclair/typebox';
import { HOLDING_ITEM, NAMED_SPANS } from '../../holdings/holding-schemas';
import {
  describedObject,
  CAVEATS,
  NULLABLE_TIME,
  PAGE,
  RECORD,
  TIME,
  USER,
} from '../../responses/schema-helpers';
import { USAGE_COVERAGE } from '../../responses/shared-schemas';

export const HOLDINGS_RESPONSE = describedObject(
  "A user's roles in the period. Groups, licences and statuses are on every page",
  {
    items: Type.Array(Type.Object({ ...HOLDING_ITEM.properties, lastUsed: NULLABLE_TIME })),
    ...PAGE,
    ...USER,
    at: TIME,
    ...RECORD,
    ...CAVEATS,
    recordStart: NULLABLE_TIME,
    usageCoverage: USAGE_COVERAGE,
    groups: NAMED_SPANS,
    licences: NAMED_SPANS,
    statuses: NAMED_SPANS,
  },
);

export type HoldingsResponse = Static<typeof HOLDINGS_RESPONSE>;
