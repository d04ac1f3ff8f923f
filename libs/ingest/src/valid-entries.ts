import { setImmediate } from 'node:timers/promises';
import { chunksOf, formatCount, LedgerError, type ValidationIssue } from '@whocould/domain';
import type { Chunks, NewEntry } from '@whocould/storage';
import type { IngestStats } from './ingest-stats';
import type { InputItem } from './input/read-json';
import type { ItemValidator } from './validation-result';
import type { ExternalTenant } from './external-tenant-guard';

export const ITEMS_PER_YIELD = 1000;

export interface ValidationOptions {
  readonly validateItem: ItemValidator;
  readonly stats: IngestStats;
  readonly maxEvents: number;
  /** Reading stops after this many bad events. */
  readonly maxBadEvents: number;
  /** Quarantines bad events instead of failing, provided that the input can be read on after them. */
  readonly skipInvalid?: boolean;
  /** Runs before the events of another system are passed on. */
  readonly checkExternalTenant?: (given: ExternalTenant) => Promise<void>;
  readonly onProgress?: (events: number) => void;
}

/** Yields an input's valid entries. After the first bad one it only collects errors, and then throws. */
export async function* validEntries(
  input: Chunks<InputItem>,
  options: ValidationOptions,
): AsyncGenerator<NewEntry[]> {
  const { validateItem, stats, maxEvents, maxBadEvents, skipInvalid, onProgress } = options;
  const errors: ValidationIssue[] = [];
  let count = 0;
  let bad = 0;
  for await (const chunk of yieldToEventLoop(input)) {
    if (count + chunk.length > maxEvents) {
      const message = `A batch may hold ${formatCount(maxEvents, 'event')}. Split it, or import it as a file.`;
      throw new LedgerError('too-large', message);
    }
    const entries: NewEntry[] = [];
    for (const item of chunk) {
      const index = count++;
      const result =
        'fault' in item
          ? { issues: [{ field: item.field ?? '', message: item.fault }] }
          : validateItem(item, index);
      if ('entry' in result) {
        entries.push(result.entry);
        stats.countValid(result.entry, result.type);
        if (result.isForeign) stats.hasForeignEvents = true;
        stats.externalTenant ??= result.externalTenant;
      } else if ('ignored' in result) stats.ignored++;
      else {
        const faults = 'issues' in result ? result.issues : result.setAside;
        const issues = faults.map((issue) => ({ index, line: item.line, ...issue }));
        if (item.text !== undefined && (skipInvalid || 'setAside' in result)) {
          stats.addQuarantined(item.text, issues);
          continue;
        }
        errors.push(...issues);
        if (++bad >= maxBadEvents)
          throw invalidEventsError(`At least ${formatCount(bad, 'event')}`, errors);
      }
    }
    if (stats.externalTenant) await options.checkExternalTenant?.(stats.externalTenant);
    if (bad === 0) yield entries;
    onProgress?.(count);
  }
  if (bad > 0)
    throw invalidEventsError(
      `${bad.toLocaleString('en')} of ${formatCount(count, 'event')}`,
      errors,
    );
}

/** Lets other requests be served between chunks. */
export async function* yieldToEventLoop<T>(chunks: Chunks<T>): AsyncGenerator<readonly T[]> {
  let first = true;
  for await (const whole of chunks) {
    for (const chunk of chunksOf(whole, ITEMS_PER_YIELD)) {
      if (!first) await setImmediate();
      first = false;
      yield chunk;
    }
  }
}

function invalidEventsError(howMany: string, errors: ValidationIssue[]): LedgerError {
  return new LedgerError(
    'invalid-events',
    `${howMany} cannot be accepted, so nothing was stored.`,
    { errors },
  );
}
