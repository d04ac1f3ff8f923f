import { formatCount, formatTime, getOrAdd, type ValidTime } from '@whocould/domain';
import type { Use } from '@whocould/storage';
import { describeUsageCoverage, formatReadableTime } from '../../responses/formatting';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import { checkUses, MAX_CHECKED_USES } from '../../usage/check-uses';
import { findUsageCoverage } from '../../usage/coverage';
import type { Finding, FindingsResponse } from './findings.response';

const MAX_LISTED_EVENTS = 20;

interface UsageFindings extends Pick<FindingsResponse, 'usage' | 'notes'> {
  readonly findings: Finding[];
}

/** How well the recorded acts agree with the ledger, with a finding for each user, space and action that does not. */
export async function usageFindings(snapshot: ReadSnapshot, at: ValidTime): Promise<UsageFindings> {
  const coverage = await findUsageCoverage(snapshot);
  if (!coverage) return { findings: [], usage: null, notes: [] };
  const { deniedUses, agree, cached, undecided, denied } = await checkUses(snapshot, at);
  const checked = agree + cached + undecided + denied;
  const count = (number: number): string => number.toLocaleString('en');
  const acts = `${checked === MAX_CHECKED_USES ? 'the latest ' : ''}${formatCount(checked, 'recorded act')}`;
  const note = `Of ${acts}, the ledger agrees with ${count(agree)} and denies ${count(denied)}. It puts ${count(cached)} down to cached rights, and cannot decide ${count(undecided)}. ${describeUsageCoverage(coverage)}`;
  return {
    findings: await toFindings(snapshot, deniedUses),
    usage: { checked, agree, cached, undecided, denied, coverage },
    notes: [note],
  };
}

async function toFindings(snapshot: ReadSnapshot, uses: readonly Use[]): Promise<Finding[]> {
  const groups = new Map<string, { first: Use; positions: number[] }>();
  for (const use of uses) {
    const key = JSON.stringify([use.user, use.space, use.action]);
    getOrAdd(groups, key, () => ({ first: use, positions: [] })).positions.push(use.position);
  }
  const findings: Finding[] = [];
  for (const { first, positions } of groups.values()) {
    const { user, action, time } = first;
    const space = first.space ?? '';
    const keys = await snapshot.pair({ user, space });
    const names = await snapshot.names([keys.user, keys.space]);
    const again =
      positions.length > 1 ? `, and ${formatCount(positions.length - 1, 'time')} since` : '';
    findings.push({
      kind: 'used-while-denied',
      message: `${names.label(keys.user, time) ?? user} did ${action} in ${names.label(keys.space, time) ?? space} on ${formatReadableTime(time)}${again}, when the ledger says that they could not. Either the ledger lacks a grant, or the system let them in wrongly.`,
      user,
      space,
      time: formatTime(time),
      positions: positions.slice(0, MAX_LISTED_EVENTS),
    });
  }
  return findings;
}
