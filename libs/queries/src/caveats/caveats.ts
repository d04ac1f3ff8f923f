import { BEGINNING, type EntityKey, type Period } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import type { Caveat } from '../answers';
import type { Scope } from '../questions/resources';
import type { Reading } from '../reading/reading';
import { conflictCaveats } from './import-conflicts';
import { betweenLists, doubtedLists } from './list-caveats';
import { listedRowCaveats } from './listed-rows';
import { lookalikeCaveats } from './lookalikes';
import { beforePolicy, beforeRecord, notYetOnRecord } from './record-caveats';
import { shareCaveats } from './share-caveats';

/** What an answer is about. */
export interface Topic extends Partial<PairKey> {
  /** The time that it speaks of: one period, or the two instants of a diff. */
  readonly periods: readonly [Period, ...Period[]];
  readonly action?: string;
  readonly scope?: Scope;
  /** Those whom it lists. */
  readonly users?: readonly EntityKey[];
  readonly spaces?: readonly EntityKey[];
  /** For one pair at an instant that has a standing: both are on record. */
  readonly isOnRecord?: boolean;
  /** Where shares can add nothing: it counts them, or allows without. */
  readonly ignoresShares?: boolean;
}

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
