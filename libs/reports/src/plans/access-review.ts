import { holdingRows } from '@whocould/queries';
import { type Brief, hasEntries, HOLDING_COLUMNS, type Report } from '../report';

export function accessReview(brief: Brief): Report {
  return {
    columns: [...HOLDING_COLUMNS, 'via'],
    notes: [
      'One row for each role and route. An admin role has no space: it reaches into all of them.',
      `A role gives access only while its holder is active${brief.hasLicences ? ' and has a licence that allows it' : ''}.`,
    ],
    rowsOf: async (cohort) => (await holdingRows(cohort, brief)).map(({ row }) => row),
    isUnknown: ({ missing }) => hasEntries(missing),
  };
}
