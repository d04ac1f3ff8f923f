import { BEGINNING, type EntityKey, FOREVER, type Period, type ValidTime } from '@whocould/domain';
import type { PairKey } from '@whocould/storage';
import { recordFields } from '../responses/fields';
import type { Caveat } from '../responses/shared-schemas';
import { readable, readableTime } from '../responses/wording';
import type { Reading } from '../snapshot/reading';
import type { FirstMention } from '../snapshot/tenant-cache';

export function beforeRecord({ beginning }: Reading, from: ValidTime): Caveat[] {
  const { beforeRecord: isBefore, recordStart, baseline } = recordFields(beginning, from);
  const caveats: Caveat[] = [];
  if (isBefore) {
    const begins = recordStart ? `, which begins on ${readable(recordStart)}` : '';
    const message = `This reaches back before the record${begins}. The ledger knows nothing of that time.`;
    caveats.push({ kind: 'before-record', message });
  }
  if (baseline !== undefined) {
    const message = `This reaches back before the first snapshot, of ${readable(baseline)}. Access that no event mentions is missing until then.`;
    caveats.push({ kind: 'before-baseline', message });
  }
  return caveats;
}

/** The rules then in force knew no such action, so they could not allow it. */
export function beforePolicy(reading: Reading, period: Period, action: string): Caveat[] {
  if (reading.adoptions.length === 0) return [];
  const from = Math.max(period.from, Math.min(reading.beginning.start, period.to - 1));
  const policy = reading.policyAt(from);
  if (policy.action(action)) return [];
  const adoption = reading.adoptions.find(
    ({ time }) => time > from && reading.policyAt(time).action(action),
  );
  if (!adoption) return [];
  const message = `This action is from ${reading.policyAt(adoption.time).name}, which was adopted only on ${readableTime(adoption.time)}. Until then the rules were ${policy.name}, which lack it.`;
  return [{ kind: 'before-policy', message }];
}

export async function notYetOnRecord(
  reading: Reading,
  pair: Partial<PairKey>,
  { from, to }: Period,
): Promise<Caveat[]> {
  const caveats: Caveat[] = [];
  for (const kind of ['user', 'space'] as const) {
    const key = pair[kind];
    if (key === undefined) continue;
    const { time, isCreation } = await firstMentionOf(reading, kind, key, from);
    const isPartlyUnknown = from < time && from > BEGINNING && !isCreation;
    if (time < to && !isPartlyUnknown) continue;
    const names = await reading.names([key]);
    const named = `${kind} ${names.label(key, from) ?? names.id(key)}`;
    const message =
      time === FOREVER
        ? `No event that counts at this position names the ${named}, so the ledger knows of no access.`
        : `The ${named} is on record only from ${readableTime(time)}, so the ledger knows of no access before then.`;
    caveats.push({ kind: 'not-yet-on-record', message });
  }
  return caveats;
}

/** Later events can only move it back, so one that is remembered to lie before `from` still does. */
async function firstMentionOf(
  reading: Reading,
  kind: 'user' | 'space',
  key: EntityKey,
  from: ValidTime,
): Promise<FirstMention> {
  const { memory, position, isLatest } = reading;
  const known = isLatest ? memory.firstMentions.get(key) : undefined;
  if (known && (known.knownAt === position || (known.knownAt < position && known.time <= from))) {
    return known;
  }
  const history = reading.history();
  await (kind === 'space' ? history.loadSpaces([key]) : history.load([key]));
  const dossier = history.dossier(key);
  const time = dossier.naming.facts[0]?.time ?? FOREVER;
  const found = {
    time,
    isCreation: dossier.register('created').facts[0]?.time === time,
    knownAt: position,
  };
  if (isLatest) memory.firstMentions.set(key, found);
  return found;
}
