import type { ValidTime } from '@whocould/domain';
import type { ReadSnapshot } from '@whocould/queries';

/** Suffix for the id of a `snapshot.taken` event that has warnings. */
export const WARNINGS_SUFFIX = '-with-warnings';
/** Used instead until held-back removals are confirmed, or a snapshot without warnings has none. */
export const IN_DOUBT_SUFFIX = `-in-doubt${WARNINGS_SUFFIX}`;

export interface EarlierSnapshots {
  /** The time of the last snapshot without warnings (others may have missed a removal), or else of the first. */
  readonly previous: ValidTime | undefined;
  readonly wasInDoubt: boolean;
  /** Whether a snapshot of a later time is already on record. */
  readonly hasLater: boolean;
}

export async function loadEarlierSnapshots(
  { views, position }: ReadSnapshot,
  before: ValidTime,
): Promise<EarlierSnapshots> {
  const all = (await views.events.findSnapshotsAndDrift(position)).filter(
    ({ type }) => type === 'snapshot.taken',
  );
  const wasInDoubt = all.at(-1)?.id.endsWith(IN_DOUBT_SUFFIX) ?? false;
  const hasLater = all.some(({ time }) => time > before);
  const earlier = all.filter(({ time }) => time < before);
  if (earlier.length === 0) return { previous: undefined, wasInDoubt, hasLater };
  const times = earlier.filter(({ id }) => !id.endsWith(WARNINGS_SUFFIX)).map(({ time }) => time);
  const previous =
    times.length > 0 ? Math.max(...times) : Math.min(...earlier.map(({ time }) => time));
  return { previous, wasInDoubt, hasLater };
}
