import { listed, messageOf, quoted } from '@whocould/domain';
import { unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { inMebibytes, LIMITS } from '../limits';
import { findHeader, noHeader } from './columns';
import { type GridRow, squashed, unreadable } from './grid';

/** The rows of the one sheet that has a header, or of the sheet named. */
export async function readXlsx(
  bytes: Buffer,
  wanted: string | undefined,
  warnings: Set<string>,
): Promise<GridRow[]> {
  const sheets = (await openWorkbook(bytes)).filter(({ rows }) => rows.length > 0);
  const names = (some: typeof sheets): string =>
    listed(
      some.map(({ name }) => quoted(name)),
      'and',
    );
  const chosen = sheets.filter(({ name, rows }) =>
    wanted === undefined ? findHeader(rows) : squashed(name) === squashed(wanted),
  );
  const [sheet, another] = chosen;
  if (another)
    throw unreadable(
      `The sheets ${names(chosen)} each hold a table. Import them one at a time, with --sheet.`,
    );
  if (!sheet)
    throw wanted === undefined
      ? noHeader()
      : unreadable(`There is no sheet ${quoted(wanted)}, only ${names(sheets)}.`);
  if (wanted === undefined && sheets.length > 1) {
    warnings.add(
      `Not read, for want of a known header: ${names(sheets.filter((each) => each !== sheet))}.`,
    );
  }
  return sheet.rows;
}

async function openWorkbook(bytes: Buffer): Promise<{ name: string; rows: GridRow[] }[]> {
  try {
    assertModest(bytes);
    const sheets = await readWorkbook(new Blob([bytes]));
    return sheets.map(({ sheet: name, data }) => ({
      name,
      rows: data
        .map((cells, index) => ({ line: index + 1, cells: cells.map(textOf) }))
        .filter(({ cells }) => cells.some(Boolean)),
    }));
  } catch (error) {
    throw unreadable(`This xlsx workbook cannot be read: ${messageOf(error)}.`);
  }
}

/** The reader unpacks all that it is given, fills every gap between cells, and reads an error as an empty cell. */
function assertModest(bytes: Buffer): void {
  let [unpacked, cells] = [0, 0];
  const files = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if ((unpacked += originalSize) > LIMITS.sheetBytes)
        throw new Error(`it unpacks to more than ${inMebibytes(LIMITS.sheetBytes)}`);
      return name.endsWith('.xml');
    },
  });
  for (const content of Object.values(files)) {
    let [rows, columns] = [0, 1];
    for (const [tag] of Buffer.from(content)
      .toString('latin1')
      .matchAll(/<(?:\w{1,20}:)?(?:c|row)\s[^<>]*>/g)) {
      const [, letters = '', row = '0'] = /\sr\s*=\s*["']([A-Z]*)(\d+)/.exec(tag) ?? [];
      if (/\st\s*=\s*["']e["']/.test(tag))
        throw new Error(`the cell ${letters}${row} holds an error, such as #N/A`);
      rows = Math.max(rows, Number(row));
      columns = Math.max(
        columns,
        letters.split('').reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
      );
    }
    if ((cells += rows * columns) > LIMITS.sheetCells)
      throw new Error(`it spans more than ${LIMITS.sheetCells} cells`);
  }
}

/** A date cell has no zone, and is kept as a fraction of a day, so it is written as a local time to the second. */
function textOf(cell: unknown): string {
  if (cell instanceof Date) {
    return new Date(Math.round(cell.getTime() / 1000) * 1000)
      .toISOString()
      .replace(/(T00:00:00)?\.000Z$/, '');
  }
  return typeof cell === 'string'
    ? cell.trim()
    : ((cell as number | boolean | null)?.toString() ?? '');
}
