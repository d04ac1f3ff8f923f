import { type Static, Type } from '@sinclair/typebox';
import { TENANT_COUNTS } from '../../overview/tenant-counts-schema';
import {
  describedObject,
  recordOf,
  CAVEATS,
  COUNT,
  NULLABLE_TIME,
  POSITION,
  RECORD,
  TEXT,
} from '../../responses/schema-helpers';

export const SUMMARY_RESPONSE = describedObject(
  'The tenant at an instant, and the health of its ledger now',
  {
    ...TENANT_COUNTS,
    position: POSITION,
    ...RECORD,
    ...CAVEATS,
    recordStart: NULLABLE_TIME,
    policy: TEXT,
    hasLicences: Type.Boolean(),
    findings: Type.Object({ counts: recordOf(COUNT), position: POSITION }),
    health: Type.Object({
      logEnd: COUNT,
      lag: COUNT,
      lastRecordedAt: NULLABLE_TIME,
      quarantined: COUNT,
    }),
  },
);

export type SummaryResponse = Static<typeof SUMMARY_RESPONSE>;
