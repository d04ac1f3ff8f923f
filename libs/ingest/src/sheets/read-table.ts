import { hash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { Pool } from '@whocould/database';
import { chunksOf } from '@whocould/domain';
import { type ByteSource, gunzipIfNeeded, limitBytes, readAllBytes } from '../input/bytes';
import type { UnreadableItem } from '../input/read-json';
import { LIMITS } from '../limits';
import { checkHeader, findHeader, noHeaderError, type RowCells, type SheetHeader } from './columns';
import { decodeSheet } from './decode-sheet';
import { CellError, type GridRow, unreadableInputError } from './grid';
import type { IdMatcher } from './id-matcher';
import type { SheetContext, SheetOptions } from './options';
import { readCsv } from './read-csv';
import { readXlsx } from './read-xlsx';
import { assertIntact, type RowContext, type RowParser, toRowCells } from './rows';
import { type DateCell, SheetDateParser } from './sheet-date-parser';
import type { SimilarIdDetector } from './similar-id-detector';
import { Vocabulary } from './vocabulary';

const ROWS_PER_CHUNK = 2000;

/** A workbook may take a thread and gigabytes, so files are unpacked one at a time. */
const unpackQueue = new Pool(1, () => true);

export interface SheetTable {
  readonly header: SheetHeader;
  readonly rows: readonly GridRow[];
}

/** A file has one table, except that a workbook imported as a list may have several. */
export function readTables(
  file: ByteSource,
  options: SheetOptions & { readonly list?: string },
  warnings: Set<string>,
): Promise<{ tables: SheetTable[]; digest: string; mayBeCut: boolean }> {
  return unpackQueue.use(async () => {
    const bytes = await readAllBytes(limitBytes(gunzipIfNeeded(file), LIMITS.sheetBytes));
    const tables = (await readGrids(bytes, options, warnings)).map((grid) =>
      toTable(grid, warnings),
    );
    return {
      tables,
      digest: hash('sha256', bytes, 'base64url').slice(0, 22),
      mayBeCut: endsInMidLine(bytes),
    };
  });
}

/** Trailing zero bytes allow for UTF-16 and UTF-32. Workbooks are exempt: a truncated one fails to open. */
function endsInMidLine(bytes: Buffer): boolean {
  return (
    !bytes.subarray(0, 2).equals(Buffer.from('PK')) &&
    !/[\r\n]\0*$/.test(bytes.subarray(-4).toString('latin1'))
  );
}

async function readGrids(
  bytes: Buffer,
  options: SheetOptions & { readonly list?: string },
  warnings: Set<string>,
): Promise<GridRow[][]> {
  const signature = bytes.subarray(0, 4).toString('hex');
  if (signature === '504b0304')
    return readXlsx(bytes, options.sheet, options.list !== undefined, warnings);
  if (signature === 'd0cf11e0')
    throw unreadableInputError(
      'This is an old xls workbook, or one with a password. Save it as xlsx or CSV.',
    );
  return [readCsv(decodeSheet(bytes, options.encoding, warnings))];
}

function toTable(grid: readonly GridRow[], warnings: Set<string>): SheetTable {
  const header = findHeader(grid);
  if (!header) throw noHeaderError();
  checkHeader(header, warnings);
  // Printed reports and joined files repeat the header.
  const headerText = header.row.cells.join();
  const rows = grid.filter(
    ({ line, cells }) => line > header.row.line && cells.join() !== headerText,
  );
  return { header, rows };
}

export function buildRowContext(
  table: SheetTable,
  options: SheetOptions,
  context: SheetContext,
  ids: IdMatcher,
): RowContext {
  const dates = new SheetDateParser(dateCells(table), options, context.warnings);
  return {
    ...context,
    options,
    dates,
    ids,
    words: new Vocabulary(context.policies, context.catalog.types),
  };
}

/** Passes each row to the parser, with names replaced by ids. Returns the errors of the bad rows. */
export async function readRows(
  { header, rows }: SheetTable,
  ids: IdMatcher,
  similarIds: SimilarIdDetector,
  parser: RowParser,
): Promise<UnreadableItem[]> {
  const faults: UnreadableItem[] = [];
  for (const chunk of chunksOf(rows, ROWS_PER_CHUNK)) {
    for (const row of chunk) {
      try {
        assertIntact(header, row);
        const cells = ids.match(toRowCells(header, row));
        parser.add(row.line, cells);
        similarIds.add(row.line, cells);
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        const text = JSON.stringify({ header: header.row.cells, row: row.cells });
        faults.push({ line: row.line, field: error.column, fault: error.message, text });
      }
    }
    await setImmediate();
  }
  return faults;
}

/** The rows of the tables that have a column of names or emails. */
export function* rowsWithLabels(tables: readonly SheetTable[]): Generator<RowCells> {
  for (const { header, rows } of tables) {
    if (!header.columns.some((column) => column === 'name' || column === 'email')) continue;
    for (const row of rows) yield toRowCells(header, row);
  }
}

function* dateCells({ header, rows }: SheetTable): Generator<DateCell> {
  for (const row of rows) {
    const { time, from, to } = toRowCells(header, row);
    for (const text of [time, from, to]) if (text !== undefined) yield { line: row.line, text };
  }
}
