import { hash } from 'node:crypto';
import { counted, identityKey, type Json, MAX_ID_LENGTH } from '@whocould/domain';
import type { EventParser } from '@whocould/events';
import type { Chunks, NewEntry } from '@whocould/storage';
import type { RetractionFinder } from './retraction-events';

/** A retracted id stays retracted. So a file that brings its event again stores it as `ID~2`, then `ID~3`. */
export async function* reissued(
  chunks: Chunks<NewEntry>,
  findRetracted: RetractionFinder,
  parser: EventParser,
  warnings: Set<string>,
): AsyncGenerator<readonly NewEntry[]> {
  let count = 0;
  for await (const chunk of chunks) {
    let entries = chunk;
    for (let issue = 2, open = chunk; open.length > 0; issue++) {
      const retracted = await findRetracted(open);
      if (retracted.size === 0) break;
      if (issue === 2) count += retracted.size;
      const renamed: NewEntry[] = [];
      entries = entries.map((entry, index) => {
        if (!retracted.has(identityKey(entry))) return entry;
        const next = withNewId(chunk[index] ?? entry, issue, parser);
        renamed.push(next);
        return next;
      });
      open = renamed;
    }
    yield entries;
  }
  if (count === 0) return;
  warnings.add(
    `It has ${counted(count, 'event')} that had been retracted. Each counts again, under its id with a ~ and a number.`,
  );
}

function withNewId(entry: NewEntry, issue: number, parser: EventParser): NewEntry {
  const suffix = `~${issue}`;
  const fits = entry.id.length + suffix.length <= MAX_ID_LENGTH;
  const id = (fits ? entry.id : hash('sha256', entry.id, 'base64url')) + suffix;
  const event = JSON.parse(entry.event) as Json;
  const field = parser.translatorOf(event)?.idFieldOf(event) ?? 'id';
  const parsed = { ...event, [field]: id };
  return { ...entry, id, event: JSON.stringify(parsed), parsed };
}
