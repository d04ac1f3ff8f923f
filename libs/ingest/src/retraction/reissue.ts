import { hash } from 'node:crypto';
import {
  ascending,
  formatCount,
  identityKey,
  type JsonObject,
  MAX_ID_LENGTH,
  type Position,
} from '@whocould/domain';
import type { EventParser } from '@whocould/events';
import {
  type Chunks,
  type EventLog,
  type IdentityIndex,
  type NewEntry,
  readEntriesAt,
} from '@whocould/storage';
import { isPartOfImportRetraction, type RetractionFinder } from './retraction-events';

/** An incoming event that was retracted, and the form in which it would count again. */
interface RetractedEntry {
  readonly index: number;
  readonly retraction: Position;
  readonly reissued: NewEntry;
}

/** Chooses the events that stay retracted. */
type RetractionKeeper = (entries: readonly RetractedEntry[]) => Promise<RetractedEntry[]>;

export interface ReissueOptions {
  readonly findRetracted: RetractionFinder;
  readonly parser: EventParser;
  readonly warnings?: Set<string>;
  /** Without it, every retracted event counts again. */
  readonly keep?: RetractionKeeper;
}

/** A retracted id stays retracted, so an event that is imported again is stored as `ID~2`, then `ID~3`. */
export async function* reissueRetracted(
  chunks: Chunks<NewEntry>,
  { findRetracted, parser, warnings, keep }: ReissueOptions,
): AsyncGenerator<readonly NewEntry[]> {
  let reissuedCount = 0;
  let keptCount = 0;
  let example: RetractedEntry | undefined;
  for await (const chunk of chunks) {
    const entries = [...chunk];
    const countingAgain = new Set<number>();
    for (let attempt = 2, pending = chunk; pending.length > 0; attempt++) {
      const retractions = await findRetracted(pending);
      if (retractions.size === 0) break;
      const retracted = entries.flatMap((entry, index) => {
        const retraction = retractions.get(identityKey(entry));
        if (retraction === undefined) return [];
        return { index, retraction, reissued: withNewId(chunk[index] ?? entry, attempt, parser) };
      });
      const kept = new Set(await keep?.(retracted));
      keptCount += kept.size;
      example ??= [...kept][0];
      const renamed = retracted.filter((each) => !kept.has(each));
      for (const { index } of kept) countingAgain.delete(index);
      for (const { index, reissued } of renamed) {
        entries[index] = reissued;
        countingAgain.add(index);
      }
      pending = renamed.map(({ reissued }) => reissued);
    }
    reissuedCount += countingAgain.size;
    yield entries;
  }
  if (reissuedCount > 0) {
    warnings?.add(
      `It has ${formatCount(reissuedCount, 'event')} that had been retracted. Each counts again, under its id with a ~ and a number.`,
    );
  }
  if (example) {
    warnings?.add(
      `It repeats ${formatCount(keptCount, 'event')} that had been retracted singly, such as line ${example.reissued.line ?? 1} (by event ${example.retraction}). Each stays retracted. If they should count again, give --restore-retracted.`,
    );
  }
}

/**
 * Someone who retracts an event by itself says that it is wrong, which the next export does not undo by
 * repeating it. Retracting a whole import says nothing against any one of its events.
 */
export function keepSingleRetractions(
  log: EventLog,
  index: IdentityIndex,
  tenant: string,
): RetractionKeeper {
  return async (entries) => {
    const singles = new Set<Position>();
    const positions = entries.map(({ retraction }) => retraction).sort(ascending);
    for await (const chunk of readEntriesAt(log, tenant, positions)) {
      for (const { position, event } of chunk)
        if (!isPartOfImportRetraction(JSON.parse(event) as JsonObject)) singles.add(position);
    }
    const doubted = entries.filter(({ retraction }) => singles.has(retraction));
    const restored = await index.find(doubted.map(({ reissued }) => index.storedAs(reissued)));
    const keys = new Set(restored.map(identityKey));
    return doubted.filter(({ reissued }) => !keys.has(identityKey(index.storedAs(reissued))));
  };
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
