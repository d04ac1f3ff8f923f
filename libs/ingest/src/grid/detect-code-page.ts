import { distinct } from '@whocould/domain';
import { decode } from 'iconv-lite';

/** The letters beyond ASCII that each language uses, by the code page in which Excel saves it. */
const ALPHABETS: Record<string, readonly string[]> = {
  'windows-1252': ['äöüßé', 'àâæçéèêëîïôœùûüÿ', 'áéíñóúü', 'áàâãçéêíóôõú', 'àèéìòù', 'åæøéäöü'],
  'windows-1250': ['ąćęłńóśźż', 'áčďéěíňóřšťúůýžäľôöü', 'áéíóöőúüű', 'čćđšž', 'ăâîşţ'],
  'windows-1254': ['çğıİöşüâî'],
};

/** The characters beyond ASCII that text in each of the other code pages consists of. */
const SCRIPTS: Record<string, RegExp> = {
  shift_jis: /^[\p{scx=Han}\p{scx=Hiragana}\u30a0-\u30ff\u3000\uff01-\uff5e]+$/u,
  gb18030: /^[\p{scx=Han}\u3000\uff01-\uff5e·“”—]+$/u,
  big5: /^[\p{scx=Han}\u3000\uff01-\uff5e]+$/u,
  'euc-kr': /^\p{scx=Hangul}+$/u,
  'windows-1251': /^(\p{sc=Cyrillic}[а-яёіїєґ]*|[А-ЯЁІЇЄҐ]+|[№«»–—])$/u,
  'windows-1253': /^(\p{sc=Greek}[ά-ώ]*|[Ά-Ϋ]+|[«»–—])$/u,
};

/** Nearly any bytes are Chinese characters of some kind. These are the ranges of the everyday ones. */
const COMMON_PAIRS: Record<string, RegExp> = {
  gb18030: /^[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]$/,
  big5: /^[\xa1-\xc6]/,
};

const CODE_PAGES = [...Object.keys(ALPHABETS), ...Object.keys(SCRIPTS)];
const WESTERN = 'windows-1252';
const SAMPLE_BYTES = 64 * 1024;
/** A long file may have a few words that fit no alphabet, such as foreign names. */
const MIN_FIT = 0.9;
const MIN_COMMON = 0.7;
/** With fewer bytes beyond ASCII, only the usual code page or a known word is believed. */
const MIN_EVIDENCE = 3;
/** In chardet's points, of 100. */
const MIN_LEAD = 20;
const PUNCTUATION = /[’‘“”„–—…€°§«»·•®™©×\u00a0]/g;

export interface CodePageGuess {
  /** The likeliest first. */
  readonly candidates: readonly string[];
  readonly isClear: boolean;
}

/**
 * chardet goes by the statistics of prose, and a short list of names misleads it. So it only chooses
 * among the code pages in which the words are possible, and words that the caller expects come first.
 */
export async function detectCodePage(
  bytes: Buffer,
  isKnownWord: (text: string) => boolean = () => false,
): Promise<CodePageGuess> {
  const sample = sampleCells(bytes);
  const readings = CODE_PAGES.map((name) => ({ name, text: decode(sample, name) })).filter(
    ({ text }) => !text.includes('\uFFFD'),
  );
  const withKnownWords = readings.filter(({ text }) =>
    text
      .split('\n')
      .some((cell) => /\p{L}/u.test(cell.replace(/\p{ASCII}/gu, '')) && isKnownWord(cell)),
  );
  const possible = (withKnownWords.length > 0 ? withKnownWords : readings).filter(
    ({ name, text }) =>
      (name in SCRIPTS && withKnownWords.length > 0) ||
      (isPossible(name, text) && hasCommonCharacters(name, sample)),
  );
  const { analyse } = await import('chardet');
  const scores = analyse(sample);
  const scoreOf = (name: string): number =>
    Math.max(
      0,
      ...scores.filter((each) => toCodePage(each.name) === name).map((each) => each.confidence),
    );

  // Code pages that give the same text are one reading.
  const different = possible.filter(
    ({ text }, index) => possible.findIndex((other) => other.text === text) === index,
  );
  const ranked = different.map(({ name }) => name).sort((a, b) => scoreOf(b) - scoreOf(a));
  const [best, next] = ranked;
  if (best === undefined)
    return { candidates: distinct([WESTERN, ...readings.map(({ name }) => name)]), isClear: false };
  const lead = next === undefined ? Infinity : scoreOf(best) - scoreOf(next);
  const hasEvidence =
    withKnownWords.length > 0 || sample.filter((byte) => byte > 0x7f).length >= MIN_EVIDENCE;
  if (lead >= MIN_LEAD && hasEvidence) return { candidates: ranked, isClear: true };
  return ranked.includes(WESTERN)
    ? { candidates: distinct([WESTERN, ...ranked]), isClear: true }
    : { candidates: ranked, isClear: false };
}

/** The distinct cells that have bytes beyond ASCII, one a line. No code page uses a separator in a character. */
function sampleCells(bytes: Buffer): Buffer {
  const cells = new Set<string>();
  let size = 0;
  for (const [cell] of bytes.toString('latin1').matchAll(/[^,;\t\r\n"]+/g)) {
    if (!/[\x80-\xff]/.test(cell) || cells.has(cell)) continue;
    cells.add(cell.slice(0, SAMPLE_BYTES));
    if ((size += cell.length) > SAMPLE_BYTES) break;
  }
  return Buffer.from([...cells].join('\n'), 'latin1');
}

function hasCommonCharacters(codePage: string, sample: Buffer): boolean {
  const common = COMMON_PAIRS[codePage];
  if (!common) return true;
  const pairs = sample.toString('latin1').match(/[\x80-\xff]./gs) ?? [];
  return pairs.filter((pair) => common.test(pair)).length >= MIN_COMMON * pairs.length;
}

function isPossible(codePage: string, text: string): boolean {
  const script = SCRIPTS[codePage];
  const words = script
    ? (text.match(/[a-z]?\P{ASCII}+[a-z]?/gu) ?? [])
    : (text.replace(PUNCTUATION, ' ').match(/[a-zA-Z\P{ASCII}]+/gu) ?? []).filter((word) =>
        /\P{ASCII}/u.test(word),
      );
  const fitting = words.filter((word) =>
    script ? script.test(word) : isLatinWord(word, ALPHABETS[codePage] ?? []),
  );
  return fitting.length >= MIN_FIT * words.length;
}

/** Signs of a wrong code page: a capital after a small letter, a run of accents, or letters in odd places. */
const MISREAD =
  /\p{Ll}(?=\P{ASCII})\p{Lu}|\P{ASCII}{4}|^\P{ASCII}{3}$|^[^\p{ASCII}éå]{2}$|[èÈ][aiouy]|[aiou]è$|[iv]æ$|Ã\P{ASCII}/u;

function isLatinWord(word: string, alphabets: readonly string[]): boolean {
  const letters = word.match(/\P{ASCII}/gu) ?? [];
  return (
    !MISREAD.test(word) &&
    alphabets.some((alphabet) =>
      letters.every(
        (letter) => alphabet.includes(letter) || alphabet.includes(letter.toLowerCase()),
      ),
    )
  );
}

const WINDOWS_NAMES: Record<string, string> = {
  'iso-8859-1': WESTERN,
  'iso-8859-2': 'windows-1250',
  'iso-8859-7': 'windows-1253',
  'iso-8859-9': 'windows-1254',
};

function toCodePage(detected: string): string {
  return WINDOWS_NAMES[detected.toLowerCase()] ?? detected.toLowerCase();
}
