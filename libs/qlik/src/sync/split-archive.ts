import type { LedgerError } from '@whocould/domain';
import { type ByteSource, formatMebibytes, LIMITS } from '@whocould/ingest';
import { unavailableError } from './qlik-errors';

const SPACE = 0x20;
const COMMA = 0x2c;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const BETWEEN_ITEMS = [COMMA, OPEN_OBJECT, CLOSE_LIST];
/** In `{"data": [{...}]}`, an item opens at this depth. */
const ITEM_DEPTH = 3;

/**
 * Yields the text of each item of an archived day, which may be too large to parse whole. Unlike the reader of
 * imports, it takes items of any depth, since most are of types that are then passed over.
 */
export async function* splitArchive(body: ByteSource): AsyncGenerator<string[]> {
  let depth = 0;
  let isInString = false;
  let isEscaped = false;
  let isInList = false;
  let hasEnded = false;
  let pieces: Uint8Array[] | undefined;
  for await (const bytes of body) {
    const items: string[] = [];
    let start = 0;
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes[index] ?? SPACE;
      if (isEscaped) isEscaped = false;
      else if (isInString) {
        isEscaped = byte === BACKSLASH;
        isInString = byte !== QUOTE;
      } else if (depth === 0 && byte > SPACE && (byte !== OPEN_OBJECT || hasEnded))
        throw unreadableError('is not a page');
      else if (
        depth === ITEM_DEPTH - 1 &&
        isInList &&
        byte > SPACE &&
        !BETWEEN_ITEMS.includes(byte)
      )
        throw unreadableError('has an item that is not an event');
      else if (byte === QUOTE) isInString = true;
      else if (byte === OPEN_OBJECT || byte === OPEN_LIST) {
        if (++depth === ITEM_DEPTH - 1) isInList = byte === OPEN_LIST;
        if (depth !== ITEM_DEPTH || !isInList) continue;
        pieces = [];
        start = index;
      } else if (byte === CLOSE_OBJECT || byte === CLOSE_LIST) {
        hasEnded = --depth === 0;
        if (depth !== ITEM_DEPTH - 1 || !pieces) continue;
        items.push(Buffer.concat([...pieces, bytes.subarray(start, index + 1)]).toString());
        pieces = undefined;
      }
    }
    pieces?.push(bytes.subarray(start));
    if ((pieces?.reduce((sum, { length }) => sum + length, 0) ?? 0) > LIMITS.pageCharacters)
      throw unreadableError(`has an event of more than ${formatMebibytes(LIMITS.pageCharacters)}`);
    yield items;
  }
  if (!hasEnded) throw unreadableError('is cut short, or is not JSON');
}

function unreadableError(fault: string): LedgerError {
  return unavailableError(`A day of Qlik's archive ${fault}.`);
}
