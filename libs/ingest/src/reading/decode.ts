import { TextDecoder } from 'node:util';
import { LedgerError } from '@whocould/domain';
import { type Bytes, peek } from './bytes';

/** Thrown after the text that precedes the fault has been yielded, so the reader knows the line. */
export class UndecodableText extends Error {}

/** Text from UTF-8 or UTF-16, with or without a byte-order mark. No byte is ever replaced. */
export async function* decoded(source: Bytes): AsyncGenerator<string> {
  const [start, whole] = await peek(source, 4);
  const encoding = encodingOf(start);
  const decoder = new TextDecoder(encoding, { fatal: true });
  const fault = (): Error =>
    new UndecodableText(
      `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8 and try again.`,
    );
  for await (const chunk of whole) {
    const text = attempt(() => decoder.decode(chunk, { stream: true }));
    yield text ?? soundStartOf(chunk, encoding);
    if (text === undefined) throw fault();
  }
  if (attempt(() => decoder.decode()) === undefined) throw fault();
}

/** JSON starts with an ASCII character, so the zero bytes tell the encoding. */
function encodingOf(start: Buffer): string {
  const hex = start.toString('hex');
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(hex)) {
    throw new LedgerError('unreadable-input', 'The input is in UTF-32. Save it as UTF-8.');
  }
  if (/^(fffe|..00)/.test(hex)) return 'utf-16le';
  return /^(feff|00)/.test(hex) ? 'utf-16be' : 'utf-8';
}

function attempt(decode: () => string): string | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}

function soundStartOf(chunk: Uint8Array, encoding: string): string {
  // The chunk may begin with the tail of a character that the last one began.
  const text = new TextDecoder(encoding).decode(chunk).replace(/^\uFFFD{1,3}/, '');
  return text.slice(0, Math.max(0, text.indexOf('\uFFFD')));
}
