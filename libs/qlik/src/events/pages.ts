import {
  chunksOf,
  formatCount,
  isJsonObject,
  type JsonObject,
  LedgerError,
} from '@whocould/domain';
import { formatMebibytes, LIMITS, type ParsedItem, type InputItem } from '@whocould/ingest';
import type { Chunks } from '@whocould/storage';
import { isAuditItem, parseEnvelope } from './envelope';
import { getObject } from './fields';

const ITEMS_PER_CHUNK = 1000;

export type QlikPage = JsonObject & { readonly data: unknown[] };

export function isPage(value: unknown): value is QlikPage {
  return (
    isJsonObject(value) &&
    Array.isArray(value.data) &&
    !['specversion', 'type', 'eventType'].some((key) => key in value)
  );
}

/** Qlik's schemas let a page leave out `data`. Any field that a page does not have rules this out. */
export function isEmptyPage(value: unknown): value is JsonObject & { data?: null } {
  return (
    isJsonObject(value) &&
    (value.data ?? null) === null &&
    Object.keys(value).every((key) => ['data', 'links', 'meta', 'totalResults'].includes(key))
  );
}

export function timeOfItem(item: unknown): number {
  return isJsonObject(item) ? Date.parse(parseEnvelope(item).time ?? '') : NaN;
}

/**
 * Qlik has no sequence numbers, so only a listing's order tells the order of events within one second.
 * The listing's direction is inferred from the times. If they show none, `newestFirst` decides.
 */
export function oldestFirst<T>(items: T[], timeOf: (item: T) => number, newestFirst: boolean): T[] {
  const times = items.map(timeOf).filter((time) => !Number.isNaN(time));
  const trend = times.reduce(
    (sum, time, index) => sum + Math.sign(time - (times[index - 1] ?? time)),
    0,
  );
  return trend < 0 || (trend === 0 && newestFirst) ? items.toReversed() : items;
}

export function linkOf(page: JsonObject | undefined, name: string): string | undefined {
  const { href } = getObject(getObject(page ?? {}, 'links'), name);
  return typeof href === 'string' && href !== '' ? href : undefined;
}

/** The archive has no links, and no documented order. */
function isNewestFirst(page: QlikPage): boolean {
  return 'links' in page && !/[?&]sort=(%2B|\+|e)/i.test(linkOf(page, 'self') ?? '');
}

interface BufferedItem {
  readonly line: number;
  readonly text: string;
  readonly time: number;
}

/** Buffers consecutive Audits items as text, which takes a fraction of their parsed size. */
class AuditItemBuffer {
  newestFirst = true;
  private readonly items: BufferedItem[] = [];
  private characters = 0;

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  add({ line, text, value }: ParsedItem): void {
    const count = this.items.push({ line, text, time: timeOfItem(value) });
    if (count <= LIMITS.auditItems && (this.characters += text.length) <= LIMITS.auditCharacters)
      return;
    const most = `${formatCount(LIMITS.auditItems, 'Audits item')}, of ${formatMebibytes(LIMITS.auditCharacters)} in all`;
    throw new LedgerError('too-large', `One input may hold ${most}. Split it by date.`);
  }

  *oldestFirst(): Generator<ParsedItem[]> {
    const ordered = oldestFirst(this.items, ({ time }) => time, this.newestFirst);
    for (const chunk of chunksOf(ordered, ITEMS_PER_CHUNK)) {
      yield chunk.map(({ line, text }) => ({ line, text, value: JSON.parse(text) as unknown }));
    }
  }
}

/** Replaces pages by their items, and turns each run of pages or Audits items oldest first. */
export async function* unwrapPages(input: Chunks<InputItem>): AsyncGenerator<readonly InputItem[]> {
  let buffer = new AuditItemBuffer();
  const isPageOrAuditItem = (item: InputItem): boolean =>
    'value' in item && (isPage(item.value) || isAuditItem(item.value));

  for await (const chunk of input) {
    if (buffer.isEmpty && !chunk.some(isPageOrAuditItem)) {
      yield chunk;
      continue;
    }
    for (const item of chunk) {
      if (!('value' in item) || !isPageOrAuditItem(item)) {
        yield* buffer.oldestFirst();
        yield [item];
        buffer = new AuditItemBuffer();
      } else if (!isPage(item.value)) buffer.add(item);
      else {
        buffer.newestFirst = isNewestFirst(item.value);
        for (const value of item.value.data)
          buffer.add({ line: item.line, text: JSON.stringify(value), value });
      }
    }
  }
  yield* buffer.oldestFirst();
}

export function parseQueryString(href: string | undefined): URLSearchParams {
  return new URLSearchParams(href?.split('?')[1] ?? '');
}
