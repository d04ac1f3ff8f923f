import { isUtf8 } from 'node:buffer';
import { formatList, quote, unreadableInputError } from '@whocould/domain';
import { decode, encodingExists } from 'iconv-lite';
import { detectCodePage } from './detect-code-page';

const REPLACEMENT = '\uFFFD';
const MAX_SHOWN = 3;

export interface DecodeOptions {
  /** The code page of a file that is not Unicode. Without it, the code page is detected. */
  readonly encoding?: string;
  /** Recognises headers and values that the caller expects. A code page that yields one is the right one. */
  readonly isKnownWord?: (text: string) => boolean;
}

export async function decodeText(
  bytes: Buffer,
  options: DecodeOptions,
  warnings: Set<string>,
): Promise<string> {
  const marked = detectUnicodeEncoding(bytes);
  // Valid UTF-8 is almost never an accident, so it overrides --encoding. One flag then suits mixed files.
  if ((marked ?? 'utf-8') === 'utf-8' && isUtf8(bytes)) return decode(bytes, 'utf-8');
  const encoding = marked ?? options.encoding ?? (await chooseCodePage(bytes, options, warnings));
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

async function chooseCodePage(
  bytes: Buffer,
  { isKnownWord }: DecodeOptions,
  warnings: Set<string>,
): Promise<string> {
  const { candidates, isClear } = await detectCodePage(bytes, isKnownWord);
  const [best = 'windows-1252'] = candidates;
  if (isClear) {
    warnings.add(
      `Read as ${best}, which gives ${showNames(bytes, best)}. If that looks wrong, undo the import and give --encoding.`,
    );
    return best;
  }
  const lossy = bytes.toString();
  const readings = candidates
    .slice(0, MAX_SHOWN)
    .map((name) => ` As ${name}, it has ${showNames(bytes, name)}.`);
  throw unreadableInputError(
    `Line ${lineNumberAt(lossy, lossy.indexOf(REPLACEMENT))} is not UTF-8, and the code page is not clear. Name it with --encoding.${readings.join('')}`,
    { parameter: 'encoding', value: best },
  );
}

/** The first few cells that depend on the code page, taken from below the first line where there are any. */
function showNames(bytes: Buffer, encoding: string): string {
  const text = decode(bytes, encoding);
  const body = text.slice(text.indexOf('\n') + 1);
  const names = new Set<string>();
  for (const [cell] of (/\P{ASCII}/u.test(body) ? body : text).matchAll(/[^,;\t\r\n"]+/g)) {
    if (/\P{ASCII}/u.test(cell) && names.add(cell.trim()).size === MAX_SHOWN) break;
  }
  return formatList([...names].map(quote), 'and');
}

function lineNumberAt(text: string, index: number): number {
  return text.slice(0, index).split(/\r\n?|\n/).length;
}
