import { BEGINNING, type Period } from '@whocould/domain';
import type { Caveat } from '../responses/shared-schemas';
import type { Reading } from '../snapshot/reading';
import { conflictCaveats } from './import-conflicts';
import { betweenLists, doubtedLists } from './list-caveats';
import { listedRowCaveats } from './listed-rows';
import { lookalikeCaveats } from './lookalikes';
import { beforePolicy, beforeRecord, notYetOnRecord } from './record-caveats';
import { shareCaveats } from './share-caveats';
import type { Topic } from './topic';

/** Each reason that the ledger knows of to doubt an answer. */
export async function caveatsOn(reading: Reading, topic: Topic): Promise<Caveat[]> {
  const { periods, action, scope } = topic;
  const [first] = periods;
  // An answer about all time claims nothing of the time before the record.
  const caveats = beforeRecord(
    reading,
    first.from === BEGINNING ? reading.beginning.start : first.from,
  );
  if (action !== undefined) caveats.push(...beforePolicy(reading, first, action));
  if (!topic.isOnRecord) caveats.push(...(await notYetOnRecord(reading, topic, first)));
  const observations = await reading.observations();
  if (observations.length > 0) {
    const changed = await betweenLists(scope?.access ?? reading.access, observations, topic);
    caveats.push(
      ...changed,
      ...(await listedRowCaveats(reading, observations, topic, changed.length > 0)),
    );
    caveats.push(...doubtedLists(observations, periods));
  }
  if (scope?.fields.resourceOnRecord === false) {
    const message = 'No share names that resource, so only membership counted. Check its spelling.';
    caveats.push({ kind: 'unknown-resource', message });
  } else if (!topic.ignoresShares && scope?.fields.resource === undefined) {
    caveats.push(...(await shareCaveats(reading, topic)));
  }
  caveats.push(
    ...(await conflictCaveats(reading, topic)),
    ...(await lookalikeCaveats(reading, topic)),
  );
  return caveats;
}

/** For figures about a whole tenant: only the reasons that take no search. */
export async function caveatsOfTenant(reading: Reading, period: Period): Promise<Caveat[]> {
  return [
    ...beforeRecord(reading, period.from),
    ...doubtedLists(await reading.observations(), [period]),
  ];
}

/** Of caveats that were found apart, each once. */
export function distinctCaveats(caveats: readonly Caveat[]): Caveat[] {
  return [...new Map(caveats.map((caveat) => [caveat.message, caveat])).values()];
}
