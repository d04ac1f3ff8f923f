import { isUtf8 } from 'node:buffer';
import { LedgerError, messageOf } from '@whocould/domain';
import { type Bytes, limited, unzipped } from './bytes';
import { decoded, UndecodableText } from './decode';
import { type Frame, type FramingFault, JsonFramer } from './json-framer';

/** One value of the input, as written and as parsed. */
export interface Parsed {
  readonly line: number;
  readonly text: string;
  readonly value: unknown;
}

export interface Unreadable extends FramingFault {
  readonly field?: string;
  /** Set where the input carries on soundly after it, so that it can be skipped. */
  readonly text?: string;
}

export type Received = Parsed | Unreadable;

/** Streams the values of a JSON or NDJSON input, plain or gzipped, a few at a time. */
export async function* readJson(
  source: Bytes,
  maxBytes: number,
  keepLists = false,
): AsyncGenerator<Received[]> {
  const framer = new JsonFramer(keepLists);
  try {
    for await (const text of decoded(limited(unzipped(source), maxBytes))) {
      yield framer.push(text).map(parse);
      if (framer.stopped) return;
    }
  } catch (error) {
    if (!(error instanceof UndecodableText)) throw error;
    yield [{ line: framer.line, fault: error.message }];
    return;
  }
  if (!framer.sawAnything) throw new LedgerError('unreadable-input', 'The input is empty.');
  yield framer.end().map(parse);
}

function parse(frame: Frame | FramingFault): Received {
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

/** As `readJson`, at a fraction of the cost, for the many small messages of a broker. */
export function readMessage(bytes: Uint8Array): Received[] {
  if (!isUtf8(bytes)) return [{ line: 1, fault: 'The message is not valid UTF-8.' }];
  const framer = new JsonFramer();
  const frames = [...framer.push(Buffer.from(bytes).toString()), ...framer.end()];
  return framer.sawAnything ? frames.map(parse) : [{ line: 1, fault: 'The message is empty.' }];
}
