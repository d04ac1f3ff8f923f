import { buildHoldingRows } from '@whocould/queries';
import { type ReportParams, hasEntries, HOLDING_COLUMNS, type ReportPlan } from '../report';

export function planAccessReview(params: ReportParams): ReportPlan {
  return {
    columns: [...HOLDING_COLUMNS, 'via'],
    notes: [
      'One row for each role and route. An admin role has no space: it reaches into all of them.',
      `A role gives access only while its holder is active${params.hasLicences ? ' and has a licence that allows it' : ''}.`,
    ],
    buildRows: async (cohort) => (await buildHoldingRows(cohort, params)).map(({ row }) => row),
    isUnknown: ({ missing }) => hasEntries(missing),
  };
}
