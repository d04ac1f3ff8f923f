import { toLicenceName } from '../events/records';
import type { QlikRecords } from './qlik-api';

/** The licence that someone without a seat gets when they sign in, or null if they get none. */
export function defaultLicenceOf(
  allotments: QlikRecords['/licenses/overview']['allotments'],
  { autoAssignProfessional, autoAssignAnalyzer }: QlikRecords['/licenses/settings'],
): string | null {
  const byLicence = new Map(allotments.map((each) => [toLicenceName(each.name), each]));
  const hasFreeSeat = (licence: string): boolean => {
    const { units = 0, unitsUsed = 0, overage = 0 } = byLicence.get(licence) ?? {};
    // An overage of -1 has no bound.
    return overage < 0 || unitsUsed < units + overage;
  };
  if (byLicence.has('full-user')) return 'full-user';
  if (autoAssignProfessional && hasFreeSeat('professional')) return 'professional';
  if (autoAssignAnalyzer && hasFreeSeat('analyzer')) return 'analyzer';
  // Minutes that are used up come back each month, so any capacity counts.
  const { units = 0, overage = 0 } = byLicence.get('analyzer-capacity') ?? {};
  return units !== 0 || overage !== 0 ? 'analyzer-capacity' : null;
}
