import { formatTime, type ValidTime } from '@whocould/domain';
import { EDITION_NAMES, NEWEST_EDITION } from '@whocould/policy';
import { describeGroupDoubt, findGroupDoubts } from '../../caveats/group-caveats';
import { findSyncProblems } from '../../caveats/sync-caveats';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import type { Finding } from './findings.response';

/** Findings about a sync that is failing or overdue, and about groups that its events left in doubt. */
export async function syncFindings(snapshot: ReadSnapshot, at: ValidTime): Promise<Finding[]> {
  const doubts = (await findGroupDoubts(snapshot)).filter(({ from, to }) => from <= at && at < to);
  return [
    ...(await findSyncProblems(snapshot)).map(({ message }): Finding => ({
      kind: 'stale-sync',
      message,
    })),
    ...doubts.map((doubt): Finding => ({
      kind: 'doubted-groups',
      message: describeGroupDoubt(doubt),
      user: doubt.user,
      time: formatTime(doubt.from),
      positions: [doubt.position],
    })),
  ];
}

/** An older edition may be a choice, so this is a note and not a finding. */
export function editionNotes(snapshot: ReadSnapshot, at: ValidTime): string[] {
  const { name } = snapshot.policyAt(at);
  if (name === NEWEST_EDITION || !EDITION_NAMES.includes(name)) return [];
  return [
    `The tenant is on ${name}, an older edition of the policy. The newest is ${NEWEST_EDITION}, which a policy.adopted event puts into force.`,
  ];
}
