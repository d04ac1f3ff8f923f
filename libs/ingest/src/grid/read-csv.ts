import { formatCount, unreadableInputError } from '@whocould/domain';
import { parse } from 'csv-parse/sync';
import { LIMITS } from '../limits';
import { describeExceededLimit, type GridRow } from './grid';

const SEPARATORS = [',', ';', '\t', '|'];
const SEPARATOR_LINE = /^"?sep=(.)"?[^\S\r\n]*[,;]*(?=[\r\n])/i;
const HEAD_CHARACTERS = 64 * 1024;
const HEAD_ROWS = 100;
const NEWLINE = 10;
const RETURN = 13;

export interface CsvOptions {
  /** Recognises a header that the caller expects, which shows the separator even under a long title. */
  readonly isHeader?: (row: GridRow) => boolean;
}

/** Uses the separator that a `sep=` line names, or that yields a known header, or the most regular table. */
export function readCsv(whole: string, { isHeader }: CsvOptions): GridRow[] {
  const declared = SEPARATOR_LINE.exec(whole)?.[1];
  // DOS programs end a file with Ctrl-Z.
  const text = whole
    .replace(SEPARATOR_LINE, '')
    .replaceAll('\r\n', '\n')
    .replace(/\cZ\s*$/, '');
  const separator = declared ?? chooseSeparator(text, isHeader);

  assertWithinLimits(text, separator);
  const rows: GridRow[] = [];
  try {
    collectRows(text, separator, rows);
  } catch (error) {
    throw unreadableInputError(
      `The row after line ${rows.at(-1)?.line ?? 0} cannot be read: ${describeParseError(error)}.`,
    );
  }
  return rows;
}

function chooseSeparator(text: string, isHeader: CsvOptions['isHeader']): string {
  let best = { separator: ',', score: 0 };
  for (const separator of SEPARATORS) {
    const rows = parseFirstRows(text, separator).slice(0, HEAD_ROWS);
    if (isHeader && rows.some(isHeader)) return separator;
    const gaps = rows.map(({ cells }) => cells.length - 1);
    const score = gaps.reduce(
      (sum, count, index) => sum + (count === (gaps[index - 1] ?? count) ? count : 0),
      0,
    );
    if (score > best.score) best = { separator, score };
  }
  return best.separator;
}

function describeParseError(error: unknown): string {
  const { code } = error as { code?: string };
  return code === 'CSV_MAX_RECORD_SIZE'
    ? `it is longer than ${formatCount(LIMITS.eventCharacters, 'character')}, perhaps because a quote is not closed`
    : 'a quote in it is not closed, or stands in the wrong place';
}

/** Checks the size before parsing, which is slow and holds every cell. Quoted separators count too. */
function assertWithinLimits(text: string, separator: string): void {
  const gap = separator.charCodeAt(0);
  let rows = 0;
  let gaps = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === gap) gaps++;
    else if (code === NEWLINE || code === RETURN) rows++;
  }
  const excess = describeExceededLimit(rows, rows + gaps);
  if (excess) throw unreadableInputError(`This table cannot be read: ${excess}.`);
}

function parseFirstRows(text: string, separator: string): GridRow[] {
  const rows: GridRow[] = [];
  try {
    collectRows(text.slice(0, HEAD_CHARACTERS), separator, rows);
  } catch {
    // Truncation or a wrong separator can leave a quote open. The rows before it are still usable.
  }
  return rows;
}

function collectRows(text: string, delimiter: string, rows: GridRow[]): void {
  let nextLine = 1;
  parse(text, {
    delimiter,
    record_delimiter: ['\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== '\t',
    max_record_size: LIMITS.eventCharacters,
    on_record: (cells: string[], { lines }) => {
      if (cells.some((cell) => cell.trim() !== ''))
        rows.push({ line: nextLine, cells: cells.map(unwrapTextFormula) });
      nextLine = lines + 1;
      return null;
    },
  });
}

/** Exporters write `="007"` to keep a spreadsheet from taking text for a number. */
function unwrapTextFormula(cell: string): string {
  return cell.trim().replace(/^="(.*)"$/, '$1');
}
