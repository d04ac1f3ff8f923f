import { chunksOf, counted, isJson, type Json, LedgerError } from '@whocould/domain';
import { inMebibytes, LIMITS, type Parsed, type Received } from '@whocould/ingest';
import type { Chunks } from '@whocould/storage';
import { isAuditItem, openEnvelope } from './envelope';
import { objectIn } from './fields';

const ITEMS_PER_CHUNK = 1000;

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

export function linkOf(page: Json | undefined, name: string): string | undefined {
  const { href } = objectIn(objectIn(page ?? {}, 'links'), name);
  return typeof href === 'string' && href !== '' ? href : undefined;
}

/** The archive has no links, and no documented order. */
function listsNewestFirst(page: Page): boolean {
  return 'links' in page && !/[?&]sort=(%2B|\+|e)/i.test(linkOf(page, 'self') ?? '');
}

interface Held {
  readonly line: number;
  readonly text: string;
  readonly time: number;
}

/** Audits items in a row. Only their text is held, which is a fraction of their parsed size. */
class Run {
  newestFirst = true;
  private readonly items: Held[] = [];
  private characters = 0;

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  add({ line, text, value }: Parsed): void {
    const count = this.items.push({ line, text, time: timeOfItem(value) });
    if (count <= LIMITS.auditItems && (this.characters += text.length) <= LIMITS.auditCharacters)
      return;
    const most = `${counted(LIMITS.auditItems, 'Audits item')}, of ${inMebibytes(LIMITS.auditCharacters)} in all`;
    throw new LedgerError('too-large', `One input may hold ${most}. Split it by date.`);
  }

  *oldestFirst(): Generator<Parsed[]> {
    const ordered = oldestFirst(this.items, ({ time }) => time, this.newestFirst);
    for (const chunk of chunksOf(ordered, ITEMS_PER_CHUNK)) {
      yield chunk.map(({ line, text }) => ({ line, text, value: JSON.parse(text) as unknown }));
    }
  }
}

/** Replaces pages by their items, and turns each run of pages or Audits items oldest first. */
export async function* unpaged(input: Chunks<Received>): AsyncGenerator<readonly Received[]> {
  let run = new Run();
  const isListed = (item: Received): boolean =>
    'value' in item && (isPage(item.value) || isAuditItem(item.value));

  for await (const chunk of input) {
    if (run.isEmpty && !chunk.some(isListed)) {
      yield chunk;
      continue;
    }
    for (const item of chunk) {
      if (!('value' in item) || !isListed(item)) {
        yield* run.oldestFirst();
        yield [item];
        run = new Run();
      } else if (!isPage(item.value)) run.add(item);
      else {
        run.newestFirst = listsNewestFirst(item.value);
        for (const value of item.value.data)
          run.add({ line: item.line, text: JSON.stringify(value), value });
      }
    }
  }
  yield* run.oldestFirst();
}
