import { ALL_TIME, chunksOf, formatTime } from '@whocould/domain';
import type { ImportRecord } from '@whocould/storage';
import { openConflicts } from '../../caveats/import-conflicts';
import { doubtedLists } from '../../caveats/list-caveats';
import { lookalikeSentence, lookalikesOf } from '../../caveats/lookalikes';
import { readableTime } from '../../responses/wording';
import { NAMED_KINDS } from '../../snapshot/named-kinds';
import type { Reading } from '../../snapshot/reading';
import type { Finding } from './findings.response';

const ENTITIES_PER_CHUNK = 2000;

/** What imports have left in doubt. */
export async function importFindings(
  reading: Reading,
  imports: readonly ImportRecord[],
): Promise<Finding[]> {
  return [
    ...lateAdoption(reading),
    ...(await doubts(reading)),
    ...(await openConflicts(reading, imports)).map(({ message }): Finding => ({
      kind: 'import-conflict',
      message,
    })),
    ...(await lookalikes(reading)),
  ];
}

function lateAdoption(reading: Reading): Finding[] {
  const {
    adoptions: [first],
    beginning: { start },
  } = reading;
  if (first?.attribute !== 'inline-policy' || first.time <= start) return [];
  const message = `The record begins on ${readableTime(start)}, but ${reading.policyAt(first.time).name} was adopted only on ${readableTime(first.time)}. Until then, answers follow ${reading.policyAt(start).name}.`;
  return [
    { kind: 'before-policy', message, time: formatTime(first.time), positions: [first.position] },
  ];
}

async function doubts(reading: Reading): Promise<Finding[]> {
  const ofLists = (await reading.observations()).filter(({ list }) => list !== null);
  return ofLists.flatMap((each) =>
    doubtedLists([each], [ALL_TIME]).map(({ message }): Finding => {
      return { kind: 'doubted-list', message, time: formatTime(each.time) };
    }),
  );
}

async function lookalikes(reading: Reading): Promise<Finding[]> {
  const found: Finding[] = [];
  for (const kind of NAMED_KINDS) {
    const all = (await reading.views.entities.ofKind(kind)).sort((a, b) => a.key - b.key);
    const ids = new Map(all.map(({ key, id }) => [key, id]));
    const told = new Set<number>();
    for (const chunk of chunksOf([...ids.keys()], ENTITIES_PER_CHUNK)) {
      const alike = await lookalikesOf(reading, kind, chunk);
      const onRecord = await reading.views.facts.onRecord([...alike.keys()], reading.position);
      for (const [key, others] of alike) {
        if (!onRecord.has(key) || [key, ...others].every((each) => told.has(each))) continue;
        for (const each of [key, ...others]) told.add(each);
        const id = ids.get(key) ?? '';
        const message = lookalikeSentence(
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
