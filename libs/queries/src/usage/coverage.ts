import { ALL_TIME, formatTime } from '@whocould/domain';
import type { UsageCoverage } from '../responses/shared-schemas';
import type { ReadSnapshot } from '../snapshot/read-snapshot';

/** The period whose use a sync has read without a gap or, without a sync, from the first act to the last. */
export async function findUsageCoverage(snapshot: ReadSnapshot): Promise<UsageCoverage> {
  const read = (await snapshot.sync())?.status.usageRead;
  if (read) return { from: formatTime(read.from), to: formatTime(read.to) };
  const { uses } = snapshot.views;
  const all = { upTo: snapshot.position, period: ALL_TIME };
  const [first] = await uses.scan(all, { limit: 1 });
  const [last] = first ? await uses.scan(all, { limit: 1, order: 'desc' }) : [];
  return first && last ? { from: formatTime(first.time), to: formatTime(last.time) } : null;
}
