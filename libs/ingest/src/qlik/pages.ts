import {
  counted,
  isAuditItem,
  isJson,
  type Json,
  LedgerError,
  objectIn,
  openEnvelope,
} from '@whocould/domain';
import type { Chunks } from '@whocould/storage';
import { LIMITS } from '../limits';
import type { Parsed, Received } from '../reading/read-json';

export type Page = Json & { readonly data: unknown[] };

export function isPage(value: unknown): value is Page {
  return (
    isJson(value) &&
    Array.isArray(value.data) &&
    !['specversion', 'type', 'eventType'].some((key) => key in value)
  );
}

export function timeOfItem(item: unknown): number {
  return isJson(item) ? Date.parse(openEnvelope(item).time ?? '') : NaN;
}

/**
 * Qlik gives no sequence numbers, so only the order of a listing tells the order within one second.
 * Its direction is read from the times. Where they all tie, `newestFirst` says.
 */
export function oldestFirst<T>(items: T[], timeOf: (item: T) => number, newestFirst: boolean): T[] {
  const times = items.map(timeOf).filter((time) => !Number.isNaN(time));
  const trend = times.reduce(
    (sum, time, index) => sum + Math.sign(time - (times[index - 1] ?? time)),
    0,
  );
  return trend < 0 || (trend === 0 && newestFirst) ? items.toReversed() : items;
}

/** The archive has no links, and no documented order. */
function listsNewestFirst(page: Page): boolean {
  const { href } = objectIn(objectIn(page, 'links'), 'self');
  return 'links' in page && !/[?&]sort=(%2B|\+|e)/i.test(typeof href === 'string' ? href : '');
}

/** Replaces pages by their items, and turns each run of pages or Audits items oldest first. */
export async function* unpaged(input: Chunks<Received>): AsyncGenerator<readonly Received[]> {
  let run: Parsed[] = [];
  let newestFirst = true;
  const endRun = (): Parsed[] => {
    const ordered = oldestFirst(run, ({ value }) => timeOfItem(value), newestFirst);
    [run, newestFirst] = [[], true];
    return ordered;
  };
  const isListed = (item: Received): boolean =>
    'value' in item && (isPage(item.value) || isAuditItem(item.value));

  for await (const chunk of input) {
    if (run.length === 0 && !chunk.some(isListed)) {
      yield chunk;
      continue;
    }
    for (const item of chunk) {
      if (!('value' in item) || !isListed(item)) yield [...endRun(), item];
      else if (!isPage(item.value)) run.push(item);
      else {
        newestFirst = listsNewestFirst(item.value);
        for (const value of item.value.data)
          run.push({ line: item.line, text: JSON.stringify(value), value });
      }
    }
    if (run.length > LIMITS.auditItems) {
      throw new LedgerError(
        'too-large',
        `One input may hold ${counted(LIMITS.auditItems, 'Audits item')}. Split it by date.`,
      );
    }
  }
  yield endRun();
}
