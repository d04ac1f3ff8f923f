import { TextDecoder } from 'node:util';
import { unreadableInputError } from '@whocould/domain';
import { type ByteSource, peek } from './bytes';

/** Thrown after the text before the bad byte has been yielded, so that the caller knows the line. */
export class TextDecodeError extends Error {}

/** Text from UTF-8 or UTF-16, with or without a byte-order mark. No byte is ever replaced. */
export async function* decodeText(source: ByteSource): AsyncGenerator<string> {
  const [start, whole] = await peek(source, 4);
  const encoding = detectEncoding(start);
  const decoder = new TextDecoder(encoding, { fatal: true });
  const fault = (): Error =>
    new TextDecodeError(
      `This is not valid ${encoding.toUpperCase()}. Save the file as UTF-8 and try again.`,
    );
  for await (const chunk of whole) {
    const text = tryDecode(() => decoder.decode(chunk, { stream: true }));
    yield text ?? decodeValidPrefix(chunk, encoding);
    if (text === undefined) throw fault();
  }
  if (tryDecode(() => decoder.decode()) === undefined) throw fault();
}

/** JSON starts with an ASCII character, so the zero bytes tell the encoding. */
function detectEncoding(start: Buffer): string {
  const hex = start.toString('hex');
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(hex)) {
    throw unreadableInputError('The input is in UTF-32. Save it as UTF-8.');
  }
  if (/^(fffe|..00)/.test(hex)) return 'utf-16le';
  return /^(feff|00)/.test(hex) ? 'utf-16be' : 'utf-8';
}

function tryDecode(decode: () => string): string | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}

function decodeValidPrefix(chunk: Uint8Array, encoding: string): string {
  // The chunk may start in the middle of a character that began in the previous chunk.
  const text = new TextDecoder(encoding).decode(chunk).replace(/^\uFFFD{1,3}/, '');
  return text.slice(0, Math.max(0, text.indexOf('\uFFFD')));
}
