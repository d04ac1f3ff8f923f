import type { ValidTime } from '@whocould/domain';
import type { Reading } from '@whocould/queries';

/** Ends the id of a `snapshot.taken` that has any. */
export const WITH_WARNINGS = '-with-warnings';
/** Ends it in place of that, until removals that were held back are confirmed or a sound snapshot has none. */
export const IN_DOUBT = `-in-doubt${WITH_WARNINGS}`;

export interface Earlier {
  /** The last that could vouch for what it lacked: one with warnings may have missed a removal. */
  readonly previous: ValidTime | undefined;
  readonly wasInDoubt: boolean;
}

export async function earlierSnapshots(
  { views, position }: Reading,
  before: ValidTime,
): Promise<Earlier> {
  const all = (await views.events.snapshotsAndDrift(position)).filter(
    ({ type }) => type === 'snapshot.taken',
  );
  const wasInDoubt = all.at(-1)?.id.endsWith(IN_DOUBT) ?? false;
  const earlier = all.filter(({ time }) => time < before);
  if (earlier.length === 0) return { previous: undefined, wasInDoubt };
  const times = earlier.filter(({ id }) => !id.endsWith(WITH_WARNINGS)).map(({ time }) => time);
  const previous =
    times.length > 0 ? Math.max(...times) : Math.min(...earlier.map(({ time }) => time));
  return { previous, wasInDoubt };
}
