import { type Static, Type } from '@sinclair/typebox';
import { CENSUS } from '../../overview/census-schema';
import {
  about,
  byName,
  CAVEATS,
  COUNT,
  END,
  POSITION,
  RECORD,
  TEXT,
} from '../../responses/schema-parts';

export const SUMMARY_RESPONSE = about(
  'The tenant at an instant, and the health of its ledger now',
  {
    ...CENSUS,
    position: POSITION,
    ...RECORD,
    ...CAVEATS,
    recordStart: END,
    policy: TEXT,
    hasLicences: Type.Boolean(),
    findings: Type.Object({ counts: byName(COUNT), position: POSITION }),
    health: Type.Object({ logEnd: COUNT, lag: COUNT, lastRecordedAt: END, quarantined: COUNT }),
  },
);

export type SummaryResponse = Static<typeof SUMMARY_RESPONSE>;
