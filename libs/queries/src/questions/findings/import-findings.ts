import { ALL_TIME, ascending, chunksOf, formatTime } from '@whocould/domain';
import type { ImportRecord } from '@whocould/storage';
import { findOpenConflicts } from '../../caveats/import-conflicts';
import { doubtedListCaveats } from '../../caveats/list-caveats';
import { formatLookalikeMessage, findLookalikes } from '../../caveats/lookalikes';
import { formatReadableTime } from '../../responses/formatting';
import { NAMED_KINDS } from '../../snapshot/named-kinds';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import type { Finding } from './findings.response';

const ENTITIES_PER_CHUNK = 2000;

/** Findings caused by imports: a late policy, incomplete lists, conflicts and possible duplicate ids. */
export async function importFindings(
  snapshot: ReadSnapshot,
  imports: readonly ImportRecord[],
): Promise<Finding[]> {
  return [
    ...lateAdoptionFindings(snapshot),
    ...(await doubtedListFindings(snapshot)),
    ...(await findOpenConflicts(snapshot, imports)).map(({ message }): Finding => ({
      kind: 'import-conflict',
      message,
    })),
    ...(await lookalikeFindings(snapshot)),
  ];
}

function lateAdoptionFindings(snapshot: ReadSnapshot): Finding[] {
  const {
    adoptions: [first],
    beginning: { start },
  } = snapshot;
  if (first?.attribute !== 'inline-policy' || first.time <= start) return [];
  const message = `The record begins on ${formatReadableTime(start)}, but ${snapshot.policyAt(first.time).name} was adopted only on ${formatReadableTime(first.time)}. Until then, answers follow ${snapshot.policyAt(start).name}.`;
  return [
    { kind: 'before-policy', message, time: formatTime(first.time), positions: [first.position] },
  ];
}

async function doubtedListFindings(snapshot: ReadSnapshot): Promise<Finding[]> {
  const ofLists = (await snapshot.observations()).filter(({ list }) => list !== null);
  return ofLists.flatMap((each) =>
    doubtedListCaveats([each], [ALL_TIME]).map(({ message }): Finding => {
      return { kind: 'doubted-list', message, time: formatTime(each.time) };
    }),
  );
}

async function lookalikeFindings(snapshot: ReadSnapshot): Promise<Finding[]> {
  const found: Finding[] = [];
  const { entities, lookalikes } = snapshot.views;
  const candidates = await entities.findByKeys(await lookalikes.findCandidates());
  const ids = new Map(candidates.map(({ key, id }) => [key, id]));
  for (const kind of NAMED_KINDS) {
    const keys = candidates.flatMap((each) => (each.kind === kind ? each.key : []));
    const reported = new Set<number>();
    for (const chunk of chunksOf(keys.sort(ascending), ENTITIES_PER_CHUNK)) {
      const alike = await findLookalikes(snapshot, kind, chunk);
      const onRecord = await snapshot.views.facts.filterOnRecord(
        [...alike.keys()],
        snapshot.position,
      );
      for (const [key, others] of alike) {
        if (!onRecord.has(key) || [key, ...others].every((each) => reported.has(each))) continue;
        for (const each of [key, ...others]) reported.add(each);
        const id = ids.get(key) ?? '';
        const message = formatLookalikeMessage(
          kind,
          id,
          others.map((other) => ids.get(other) ?? ''),
        );
        found.push({ kind: 'lookalike', message, ...(kind === 'group' ? {} : { [kind]: id }) });
      }
    }
  }
  return found;
}
