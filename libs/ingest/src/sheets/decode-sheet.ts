import { isUtf8 } from 'node:buffer';
import { quoted } from '@whocould/domain';
import { decode, encodingExists } from 'iconv-lite';
import { unreadable } from './grid';
import { CHINESE_ROLE_NAMES } from './vocabulary';

const REPLACEMENT = '\uFFFD';

/** The file's text. A code page cannot be told from the bytes, so it is taken only on evidence or on request. */
export function decodeSheet(
  bytes: Buffer,
  requested: string | undefined,
  warnings: Set<string>,
): string {
  const marked = markedEncoding(bytes);
  // Text that is valid UTF-8 by chance is all but unheard of, so one flag can serve a mixed set of files.
  if ((marked ?? 'utf-8') === 'utf-8' && isUtf8(bytes)) return decode(bytes, 'utf-8');
  const encoding = marked ?? requested ?? evidentEncoding(bytes, warnings);
  const isKnown = (encodingExists as (name: string) => boolean)(encoding);
  if (!isKnown) {
    throw unreadable(
      `${quoted(encoding)} is not an encoding, such as windows-1252, gbk or shift_jis.`,
    );
  }
  const text = decode(bytes, encoding);
  const isCut = encoding.startsWith('utf-16') && bytes.length % 2 === 1;
  if (!isCut && !text.includes(REPLACEMENT)) return text;
  throw unreadable(
    `Line ${lineOf(text, isCut ? text.length : text.indexOf(REPLACEMENT))} is not valid ${encoding}. Check the file's encoding.`,
  );
}

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 4).toString('hex');
  if (/^(fffe0000|..000000)/.test(start)) return 'utf-32le';
  if (/^(0000feff|000000..)/.test(start)) return 'utf-32be';
  if (/^(fffe|..00..00)/.test(start)) return 'utf-16le';
  if (/^(feff|00..00)/.test(start)) return 'utf-16be';
  return start.startsWith('efbbbf') ? 'utf-8' : undefined;
}

function evidentEncoding(bytes: Buffer, warnings: Set<string>): string {
  const chinese = decode(bytes, 'gb18030');
  if ([...CHINESE_ROLE_NAMES.keys()].some((name) => chinese.includes(name))) {
    warnings.add("Read as GB18030, in which it has Qlik's Chinese role names.");
    return 'gb18030';
  }
  const lossy = bytes.toString();
  const line = lineOf(lossy, lossy.indexOf(REPLACEMENT));
  const western =
    decode(bytes, 'windows-1252')
      .split(/\r\n?|\n/, line)
      .at(-1) ?? '';
  throw unreadable(
    `Line ${line} is not UTF-8, so the file is in a legacy code page. Name it with --encoding. ` +
      `With --encoding windows-1252, the line reads ${quoted(western)}.`,
  );
}

function lineOf(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}
