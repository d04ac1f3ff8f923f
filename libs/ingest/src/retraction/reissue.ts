import { hash } from 'node:crypto';
import { formatCount, identityKey, type JsonObject, MAX_ID_LENGTH } from '@whocould/domain';
import type { EventParser } from '@whocould/events';
import type { Chunks, NewEntry } from '@whocould/storage';
import type { RetractionFinder } from './retraction-events';

/** A retracted id stays retracted, so an event that is imported again is stored as `ID~2`, then `ID~3`. */
export async function* reissueRetracted(
  chunks: Chunks<NewEntry>,
  findRetracted: RetractionFinder,
  parser: EventParser,
  warnings: Set<string>,
): AsyncGenerator<readonly NewEntry[]> {
  let count = 0;
  for await (const chunk of chunks) {
    let entries = chunk;
    for (let attempt = 2, pending = chunk; pending.length > 0; attempt++) {
      const retracted = await findRetracted(pending);
      if (retracted.size === 0) break;
      if (attempt === 2) count += retracted.size;
      const renamed: NewEntry[] = [];
      entries = entries.map((entry, index) => {
        if (!retracted.has(identityKey(entry))) return entry;
        const next = withNewId(chunk[index] ?? entry, attempt, parser);
        renamed.push(next);
        return next;
      });
      pending = renamed;
    }
    yield entries;
  }
  if (count === 0) return;
  warnings.add(
    `It has ${formatCount(count, 'event')} that had been retracted. Each counts again, under its id with a ~ and a number.`,
  );
}

function withNewId(entry: NewEntry, attempt: number, parser: EventParser): NewEntry {
  const suffix = `~${attempt}`;
  const fits = entry.id.length + suffix.length <= MAX_ID_LENGTH;
  const id = (fits ? entry.id : hash('sha256', entry.id, 'base64url')) + suffix;
  const event = JSON.parse(entry.event) as JsonObject;
  const field = parser.translatorOf(event)?.idFieldOf(event) ?? 'id';
  const parsed = { ...event, [field]: id };
  return { ...entry, id, event: JSON.stringify(parsed), parsed };
}
