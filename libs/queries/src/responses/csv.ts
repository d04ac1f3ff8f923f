/** A spreadsheet would run a cell that starts like this as a formula. The last four are full-width forms. */
const FORMULA_START = /^[-=+@\t\r\uFF1D\uFF0B\uFF0D\uFF20]/;
/** Includes the separators that a spreadsheet may guess in place of the comma. */
const NEEDS_QUOTES = /[",;\t\r\n]/;
const NOT_PLAIN = new RegExp(`${FORMULA_START.source}|${NEEDS_QUOTES.source}`);

/** Written here because a general CSV library took a tenth of a large report's time. A test compares the two. */
export function toCsvCell(text: string): string {
  if (text === '' || !NOT_PLAIN.test(text)) return text;
  const inert = FORMULA_START.test(text) ? `'${text}` : text;
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function toCsvLine(cells: readonly string[]): string {
  return `${cells.map(toCsvCell).join(',')}\n`;
}
