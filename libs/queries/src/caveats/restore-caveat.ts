import type { Position, RecordedTime } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import { formatReadableTime } from '../responses/formatting';
import type { Caveat } from '../responses/shared-schemas';

/** An export keeps its own times of recording, so adding one can change what counts as known at a past time. */
export async function findRestoreCaveats(
  trail: Store['trail'],
  tenant: string,
  position: Position,
  knownAt: RecordedTime | undefined,
): Promise<Caveat[]> {
  if (knownAt === undefined) return [];
  const restore = await trail.findLateRestore(tenant, position, knownAt);
  if (!restore) return [];
  const message = `The events after position ${restore.after} count as known by then because an export says so, but it was added only on ${formatReadableTime(restore.time)}. Ask with atPosition=${restore.after} for what this ledger itself held.`;
  return [{ kind: 'restored-later', message }];
}
