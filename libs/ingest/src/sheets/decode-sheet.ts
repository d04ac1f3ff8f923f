import { isUtf8 } from 'node:buffer';
import { quote } from '@whocould/domain';
import { decode, encodingExists } from 'iconv-lite';
import { unreadableInputError } from './grid';
import { CHINESE_ROLE_NAMES } from './vocabulary';

const REPLACEMENT = '\uFFFD';

/** Decodes the file. A code page cannot be detected reliably, so it must be requested or clearly evident. */
export function decodeSheet(
  bytes: Buffer,
  requested: string | undefined,
  warnings: Set<string>,
): string {
  const marked = detectUnicodeEncoding(bytes);
  // Valid UTF-8 is almost never an accident, so it overrides --encoding. One flag then suits mixed files.
  if ((marked ?? 'utf-8') === 'utf-8' && isUtf8(bytes)) return decode(bytes, 'utf-8');
  const encoding = marked ?? requested ?? detectCodePage(bytes, warnings);
  const isKnown = (encodingExists as (name: string) => boolean)(encoding);
  if (!isKnown) {
    throw unreadableInputError(
      `${quote(encoding)} is not an encoding, such as windows-1252, gbk or shift_jis.`,
    );
  }
  const text = decode(bytes, encoding);
  const isCut = encoding.startsWith('utf-16') && bytes.length % 2 === 1;
  if (!isCut && !text.includes(REPLACEMENT)) return text;
  throw unreadableInputError(
    `Line ${lineNumberAt(text, isCut ? text.length : text.indexOf(REPLACEMENT))} is not valid ${encoding}. Check the file's encoding.`,
  );
}

function detectUnicodeEncoding(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe0000|..000000)/.test(start)) return 'utf-32le';
  if (/^(0000feff|000000..)/.test(start)) return 'utf-32be';
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00..00)/.test(start)) return 'utf-16be';
  return start.startsWith('efbbbf') ? 'utf-8' : undefined;
}

function detectCodePage(bytes: Buffer, warnings: Set<string>): string {
  const chinese = decode(bytes, 'gb18030');
  if ([...CHINESE_ROLE_NAMES.keys()].some((name) => chinese.includes(name))) {
    warnings.add("Read as GB18030, in which it has Qlik's Chinese role names.");
    return 'gb18030';
  }
  const lossy = bytes.toString();
  const line = lineNumberAt(lossy, lossy.indexOf(REPLACEMENT));
  const western =
    decode(bytes, 'windows-1252')
      .split(/\r\n?|\n/, line)
      .at(-1) ?? '';
  throw unreadableInputError(
    `Line ${line} is not UTF-8, so the file is in a legacy code page. Name it with --encoding. ` +
      `With --encoding windows-1252, the line reads ${quote(western)}.`,
  );
}

function lineNumberAt(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}
