import { messageOf } from '@whocould/domain';
import { parse } from 'csv-parse/sync';
import { LIMITS } from '../limits';
import { findHeader, noHeaderError } from './columns';
import { describeExceededLimit, type GridRow, unreadableInputError } from './grid';

const SEPARATORS = [',', ';', '\t', '|'];
const SEPARATOR_LINE = /^"?sep=(.)"?[^\S\r\n]*[,;]*(?=[\r\n])/i;
const HEAD_CHARACTERS = 64 * 1024;
const NEWLINE = 10;
const RETURN = 13;

/** Uses the separator that a `sep=` line names, or else the first one that yields a known header. */
export function readCsv(whole: string): GridRow[] {
  const declared = SEPARATOR_LINE.exec(whole)?.[1];
  // DOS programs end a file with Ctrl-Z.
  const text = whole
    .replace(SEPARATOR_LINE, '')
    .replaceAll('\r\n', '\n')
    .replace(/\cZ\s*$/, '');
  const separator = (declared ? [declared] : SEPARATORS).find((each) =>
    findHeader(parseFirstRows(text, each)),
  );
  if (separator === undefined) throw noHeaderError();

  assertWithinLimits(text, separator);
  const rows: GridRow[] = [];
  try {
    collectRows(text, separator, rows);
  } catch (error) {
    throw unreadableInputError(
      `The row after line ${rows.at(-1)?.line ?? 0} cannot be read: ${messageOf(error)}.`,
    );
  }
  const last = rows.at(-1);
  const header = findHeader(rows);
  if (
    last &&
    header &&
    last.cells.length < header.row.cells.length &&
    last.cells.some(Boolean) &&
    !/[\r\n]\s*$/.test(text)
  ) {
    throw unreadableInputError(
      `Line ${last.line} ends early, so the file seems to be cut short. If it is whole, end it with a line break.`,
    );
  }
  return rows;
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
