import { setImmediate as breathe } from 'node:timers/promises';
import { chunksOf, counted, type Issue, LedgerError } from '@whocould/domain';
import type { Chunks, NewEntry } from '@whocould/storage';
import type { Judge } from './judgement';
import type { Received } from './reading/read-json';
import type { Tally } from './tally';

export const ITEMS_PER_BREATH = 1000;

export interface Sieve {
  readonly judge: Judge;
  readonly tally: Tally;
  readonly maxEvents: number;
  /** Reading stops after this many. */
  readonly maxBadEvents: number;
  /** Sets bad events aside, where the input carries on soundly after them. */
  readonly skipInvalid?: boolean;
  readonly onProgress?: (events: number) => void;
}

/** The entries of an input. After the first bad one it yields no more, but reads on to name the others. */
export async function* soundEntries(
  input: Chunks<Received>,
  sieve: Sieve,
): AsyncGenerator<NewEntry[]> {
  const { judge, tally, maxEvents, maxBadEvents, skipInvalid, onProgress } = sieve;
  const errors: Issue[] = [];
  let [count, bad] = [0, 0];
  for await (const chunk of breathing(input)) {
    if (count + chunk.length > maxEvents) {
      const message = `A batch may hold ${counted(maxEvents, 'event')}. Split it, or import it as a file.`;
      throw new LedgerError('too-large', message);
    }
    const entries: NewEntry[] = [];
    for (const item of chunk) {
      const index = count++;
      const judgement =
        'fault' in item
          ? { issues: [{ field: item.field ?? '', message: item.fault }] }
          : judge(item, index);
      if ('entry' in judgement) {
        entries.push(judgement.entry);
        tally.countValid(judgement.entry, judgement.type);
        if (judgement.isForeign) tally.hasForeignEvents = true;
      } else if ('ignored' in judgement) tally.ignored++;
      else {
        const faults = 'issues' in judgement ? judgement.issues : judgement.setAside;
        const issues = faults.map((issue) => ({ index, line: item.line, ...issue }));
        if (item.text !== undefined && (skipInvalid || 'setAside' in judgement)) {
          tally.putAside(item.text, issues);
          continue;
        }
        errors.push(...issues);
        if (++bad >= maxBadEvents) throw refusal(`At least ${counted(bad, 'event')}`, errors);
      }
    }
    if (bad === 0) yield entries;
    onProgress?.(count);
  }
  if (bad > 0) throw refusal(`${bad.toLocaleString('en')} of ${counted(count, 'event')}`, errors);
}

/** Lets other requests be served between chunks. */
export async function* breathing<T>(chunks: Chunks<T>): AsyncGenerator<readonly T[]> {
  let first = true;
  for await (const whole of chunks) {
    for (const chunk of chunksOf(whole, ITEMS_PER_BREATH)) {
      if (!first) await breathe();
      first = false;
      yield chunk;
    }
  }
}

function refusal(howMany: string, errors: Issue[]): LedgerError {
  return new LedgerError(
    'invalid-events',
    `${howMany} cannot be accepted, so nothing was stored.`,
    { errors },
  );
}
