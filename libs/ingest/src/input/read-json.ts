import { isUtf8 } from 'node:buffer';
import { messageOf, unreadableInputError } from '@whocould/domain';
import { type ByteSource, limitBytes, gunzipIfNeeded } from './bytes';
import { decodeText, TextDecodeError } from './decode';
import { type JsonFrame, type FramingError, JsonFramer } from './json-framer';

/** One value of the input, as written and as parsed. */
export interface ParsedItem {
  readonly line: number;
  readonly text: string;
  readonly value: unknown;
}

export interface UnreadableItem extends FramingError {
  readonly field?: string;
  /** The bad text. Set only if the input can be read on after it, so that the item can be skipped. */
  readonly text?: string;
}

export type InputItem = ParsedItem | UnreadableItem;

/** Streams the values of a JSON or NDJSON input, plain or gzipped, a few at a time. */
export async function* readJson(
  source: ByteSource,
  maxBytes: number,
  keepLists = false,
): AsyncGenerator<InputItem[]> {
  const framer = new JsonFramer(keepLists);
  try {
    for await (const text of decodeText(limitBytes(gunzipIfNeeded(source), maxBytes))) {
      yield framer.push(text).map(parseFrame);
      if (framer.stopped) return;
    }
  } catch (error) {
    if (!(error instanceof TextDecodeError)) throw error;
    yield [{ line: framer.line, fault: error.message }];
    return;
  }
  if (!framer.hasContent) throw unreadableInputError('The input is empty.');
  yield framer.end().map(parseFrame);
}

function parseFrame(frame: JsonFrame | FramingError): InputItem {
  if ('fault' in frame) return frame;
  const { line, text, keys } = frame;
  try {
    const value: unknown = JSON.parse(text);
    if (countKeys(value) === keys) return { line, text, value };
    return {
      line,
      text,
      fault: 'A key is given twice in one object, so one of its values would be lost.',
    };
  } catch (error) {
    return { line, text, fault: `This is not valid JSON: ${messageOf(error).toWellFormed()}` };
  }
}

function countKeys(value: unknown): number {
  if (value === Infinity || value === -Infinity)
    throw new RangeError('a number is too large to be kept');
  if (typeof value !== 'object' || value === null) return 0;
  let count = 0;
  for (const key in value) count += countKeys((value as Record<string, unknown>)[key]) + 1;
  return Array.isArray(value) ? count - value.length : count;
}

/** A much cheaper `readJson`, for the many small messages of a broker. */
export function parseMessage(bytes: Uint8Array): InputItem[] {
  if (!isUtf8(bytes)) return [{ line: 1, fault: 'The message is not valid UTF-8.' }];
  const framer = new JsonFramer();
  const frames = [...framer.push(Buffer.from(bytes).toString()), ...framer.end()];
  return framer.hasContent ? frames.map(parseFrame) : [{ line: 1, fault: 'The message is empty.' }];
}
