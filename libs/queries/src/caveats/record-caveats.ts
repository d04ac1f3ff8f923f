import { MIN_TIME, type EntityKey, FOREVER, type Period, type ValidTime } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import { recordFields } from '../responses/fields';
import type { Caveat } from '../responses/shared-schemas';
import { formatReadableIso, formatReadableTime } from '../responses/formatting';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import type { FirstMention } from '../snapshot/tenant-cache';

export function beforeRecordCaveats({ beginning }: ReadSnapshot, from: ValidTime): Caveat[] {
  const { beforeRecord: isBefore, recordStart, baseline } = recordFields(beginning, from);
  const caveats: Caveat[] = [];
  if (isBefore) {
    const begins = recordStart ? `, which begins on ${formatReadableIso(recordStart)}` : '';
    const message = `This reaches back before the record${begins}. The ledger knows nothing of that time.`;
    caveats.push({ kind: 'before-record', message });
  }
  if (baseline !== undefined) {
    const message = `This reaches back before the first snapshot, of ${formatReadableIso(baseline)}. Access that no event mentions is missing until then.`;
    caveats.push({ kind: 'before-baseline', message });
  }
  return caveats;
}

/** Warns when the policy in force at the start of the period lacks an action that a later one has. */
export function beforePolicyCaveats(
  snapshot: ReadSnapshot,
  period: Period,
  action: string,
): Caveat[] {
  if (snapshot.adoptions.length === 0) return [];
  const from = Math.max(period.from, Math.min(snapshot.beginning.start, period.to - 1));
  const policy = snapshot.policyAt(from);
  if (policy.action(action)) return [];
  const adoption = snapshot.adoptions.find(
    ({ time }) => time > from && snapshot.policyAt(time).action(action),
  );
  if (!adoption) return [];
  const message = `This action is from ${snapshot.policyAt(adoption.time).name}, which was adopted only on ${formatReadableTime(adoption.time)}. Until then the rules were ${policy.name}, which lack it.`;
  return [{ kind: 'before-policy', message }];
}

/** A quick test, from memory alone, that `notYetOnRecordCaveats` would find nothing. */
export function isKnownToBeOnRecord(
  { isLatest, revisionCache, position }: ReadSnapshot,
  { user, space }: Partial<PairKey>,
  from: ValidTime,
): boolean {
  const isOnRecord = (key: EntityKey | undefined): boolean => {
    if (key === undefined) return true;
    const known = revisionCache.firstMentions.known.get(key);
    return known !== undefined && known.knownAt <= position && known.time <= from;
  };
  return isLatest && isOnRecord(user) && isOnRecord(space);
}

export async function notYetOnRecordCaveats(
  snapshot: ReadSnapshot,
  pair: Partial<PairKey>,
  { from, to }: Period,
): Promise<Caveat[]> {
  const caveats: Caveat[] = [];
  for (const kind of ['user', 'space'] as const) {
    const key = pair[kind];
    if (key === undefined) continue;
    const { time, isCreation } = await findFirstMention(snapshot, kind, key, from);
    const isPartlyUnknown = from < time && from > MIN_TIME && !isCreation;
    if (time < to && !isPartlyUnknown) continue;
    const names = await snapshot.names([key]);
    const named = `${kind} ${names.label(key, from) ?? names.id(key)}`;
    const message =
      time === FOREVER
        ? `No event that counts at this position names the ${named}, so the ledger knows of no access.`
        : `The ${named} is on record only from ${formatReadableTime(time)}, so the ledger knows of no access before then.`;
    caveats.push({ kind: 'not-yet-on-record', message });
  }
  return caveats;
}

/**
 * When an entity was first named. New events can only make that earlier, so a cached time at or before
 * `from` is still good enough.
 */
async function findFirstMention(
  snapshot: ReadSnapshot,
  kind: 'user' | 'space',
  key: EntityKey,
  from: ValidTime,
): Promise<FirstMention> {
  const { revisionCache, position, isLatest } = snapshot;
  const known = isLatest ? revisionCache.firstMentions.known.get(key) : undefined;
  if (known && (known.knownAt === position || (known.knownAt < position && known.time <= from))) {
    return known;
  }
  const { first, created } = await snapshot.views.facts.findFirstTimes(key, position);
  // A grant is stored with its holder, but puts its space on record too.
  const granted =
    kind === 'space' ? await snapshot.views.facts.findFirstReferences([key], position) : undefined;
  const time = Math.min(first ?? FOREVER, granted?.get(key)?.time ?? FOREVER);
  const found = { time, isCreation: created === time, knownAt: position };
  if (isLatest) revisionCache.firstMentions.set(key, found);
  return found;
}
