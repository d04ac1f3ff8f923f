import {
  buildHoldingRows,
  describeUsageCoverage,
  findUsageCoverage,
  type ReadSnapshot,
  withLastUsed,
} from '@whocould/queries';
import { type ReportParams, hasEntries, HOLDING_COLUMNS, type ReportPlan } from '../report';

export async function planAccessReview(
  params: ReportParams,
  snapshot: ReadSnapshot,
): Promise<ReportPlan> {
  const coverage = await findUsageCoverage(snapshot);
  const lastUsedNote = `lastUsed is the holder's last recorded act in the space, through any role. ${describeUsageCoverage(coverage)}`;
  return {
    columns: [...HOLDING_COLUMNS, 'via', ...(coverage ? ['lastUsed'] : [])],
    notes: [
      'One row for each role and route. An admin role has no space: it reaches into all of them.',
      `A role gives access only while its holder is active${params.hasLicences ? ' and has a licence that allows it' : ''}.`,
      ...(coverage ? [lastUsedNote] : []),
    ],
    buildRows: async (cohort) => {
      const rows = await buildHoldingRows(cohort, params);
      return coverage ? withLastUsed(cohort, rows, params.period.to) : rows.map(({ row }) => row);
    },
    isUnknown: ({ missing }) => hasEntries(missing),
  };
}
