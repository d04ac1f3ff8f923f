/** Matches whatever an erasure writes in place of text. */
const PLACEHOLDER = String.raw`erased-[0-9a-f]{12,}(?:@erased\.invalid)?`;
const WHOLE_PLACEHOLDER = new RegExp(`^${PLACEHOLDER}$`);
/** These scripts put no space between words, so each character counts as one. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Thai}]`;
const TOKEN = new RegExp(
  String.raw`(${PLACEHOLDER})|(%[0-9A-F]{2})|${UNSPACED}|(?:(?!${UNSPACED})[\p{L}\p{N}\p{M}])+`,
  'gu',
);

export interface Word {
  readonly start: number;
  readonly end: number;
  readonly folded: string;
}

export function isPlaceholder(text: string): boolean {
  return WHOLE_PLACEHOLDER.test(text);
}

export function emailPlaceholder(pseudonym: string): string {
  return `${pseudonym}@erased.invalid`;
}

/** The runs of words between placeholders. Leaving those out makes a second redaction change nothing. */
export function splitIntoRuns(text: string): Word[][] {
  let run: Word[] = [];
  const runs = [run];
  for (const { 0: token, 1: placeholder, 2: urlEscape, index } of text.matchAll(TOKEN)) {
    if (placeholder) runs.push((run = []));
    else if (!urlEscape) {
      const folded = token.normalize('NFKC').toLowerCase();
      run.push({ start: index, end: index + token.length, folded });
    }
  }
  return runs;
}

/** A text without its case and punctuation, so that "Cleo Marsh" is also found in "cleo_marsh.csv". */
export function toPhrase(text: string): string {
  return splitIntoRuns(text)
    .flat()
    .map(({ folded }) => folded)
    .join(' ');
}
