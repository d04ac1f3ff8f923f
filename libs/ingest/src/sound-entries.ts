import { setImmediate as breathe } from 'node:timers/promises';
import { counted, type Issue, LedgerError } from '@whocould/domain';
import type { Chunks, NewEntry } from '@whocould/storage';
import type { Judge } from './judges';
import type { Received } from './reading/read-json';

export interface Bounds {
  readonly events: number;
  readonly badEvents: number;
}

/** The entries of an input. After the first bad one it yields no more, but reads on to name the others. */
export async function* soundEntries(
  input: Chunks<Received>,
  judge: Judge,
  bounds: Bounds,
  onProgress?: (events: number) => void,
): AsyncGenerator<NewEntry[]> {
  const errors: Issue[] = [];
  let [count, bad] = [0, 0];
  for await (const chunk of breathing(input)) {
    if (count + chunk.length > bounds.events) {
      const message = `A batch may hold ${counted(bounds.events, 'event')}. Split it, or import it as a file.`;
      throw new LedgerError('too-large', message);
    }
    const entries: NewEntry[] = [];
    for (const item of chunk) {
      const index = count++;
      const outcome = 'fault' in item ? [{ field: '', message: item.fault }] : judge(item, index);
      if (!Array.isArray(outcome)) entries.push(outcome);
      else {
        errors.push(...outcome.map((issue) => ({ index, line: item.line, ...issue })));
        if (++bad >= bounds.badEvents) throw refusal(`At least ${counted(bad, 'event')}`, errors);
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
  for await (const chunk of chunks) {
    if (chunk.length === 0) continue;
    if (!first) await breathe();
    first = false;
    yield chunk;
  }
}

function refusal(howMany: string, errors: Issue[]): LedgerError {
  return new LedgerError(
    'invalid-events',
    `${howMany} cannot be accepted, so nothing was stored.`,
    { errors },
  );
}
