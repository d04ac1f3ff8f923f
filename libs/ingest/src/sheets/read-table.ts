import { hash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { Pool } from '@whocould/database';
import { chunksOf } from '@whocould/domain';
import { LIMITS } from '../limits';
import { type Bytes, joined, limited, unzipped } from '../reading/bytes';
import type { Unreadable } from '../reading/read-json';
import { type Cells, checkHeader, findHeader, type Header, noHeader } from './columns';
import { type DateCell, Dates } from './dates';
import { decodeSheet } from './decode-sheet';
import { BadCell, type GridRow, unreadable } from './grid';
import type { IdMatcher } from './id-matcher';
import type { Lookalikes } from './lookalikes';
import type { SheetContext, SheetOptions } from './options';
import { readCsv } from './read-csv';
import { readXlsx } from './read-xlsx';
import { assertIntact, cellsOf, type Reading, type ShapeReader } from './rows';
import { Vocabulary } from './vocabulary';

const ROWS_PER_CHUNK = 2000;

/** A workbook may take a thread and gigabytes, so files are unpacked one at a time. */
const turns = new Pool(1, () => true);

export interface Table {
  readonly header: Header;
  readonly rows: readonly GridRow[];
}

/** A file has one table, unless it is a workbook of a whole list. */
export function tablesIn(
  file: Bytes,
  options: SheetOptions & { readonly list?: string },
  warnings: Set<string>,
): Promise<{ tables: Table[]; digest: string; mayBeCut: boolean }> {
  return turns.use(async () => {
    const bytes = await joined(limited(unzipped(file), LIMITS.sheetBytes));
    const tables = (await gridsIn(bytes, options, warnings)).map((grid) => tableIn(grid, warnings));
    return {
      tables,
      digest: hash('sha256', bytes, 'base64url').slice(0, 22),
      mayBeCut: endsInMidLine(bytes),
    };
  });
}

/** The last bytes allow for UTF-16 and UTF-32. A workbook that is cut off does not open at all. */
function endsInMidLine(bytes: Buffer): boolean {
  return (
    !bytes.subarray(0, 2).equals(Buffer.from('PK')) &&
    !/[\r\n]\0*$/.test(bytes.subarray(-4).toString('latin1'))
  );
}

async function gridsIn(
  bytes: Buffer,
  options: SheetOptions & { readonly list?: string },
  warnings: Set<string>,
): Promise<GridRow[][]> {
  const signature = bytes.subarray(0, 4).toString('hex');
  if (signature === '504b0304')
    return readXlsx(bytes, options.sheet, options.list !== undefined, warnings);
  if (signature === 'd0cf11e0')
    throw unreadable(
      'This is an old xls workbook, or one with a password. Save it as xlsx or CSV.',
    );
  return [readCsv(decodeSheet(bytes, options.encoding, warnings))];
}

function tableIn(grid: readonly GridRow[], warnings: Set<string>): Table {
  const header = findHeader(grid);
  if (!header) throw noHeader();
  checkHeader(header, warnings);
  // Printed reports and joined files repeat the header.
  const headerText = header.row.cells.join();
  const rows = grid.filter(
    ({ line, cells }) => line > header.row.line && cells.join() !== headerText,
  );
  return { header, rows };
}

export function readingOf(
  table: Table,
  options: SheetOptions,
  context: SheetContext,
  ids: IdMatcher,
): Reading {
  const dates = new Dates(dateCellsIn(table), options, context.warnings);
  return {
    ...context,
    options,
    dates,
    ids,
    words: new Vocabulary(context.policies, context.catalog.types),
  };
}

/** Hands each row to the reader, with ids in place of names. Returns the faults of the bad ones. */
export async function readRows(
  { header, rows }: Table,
  ids: IdMatcher,
  lookalikes: Lookalikes,
  reader: ShapeReader,
): Promise<Unreadable[]> {
  const faults: Unreadable[] = [];
  for (const chunk of chunksOf(rows, ROWS_PER_CHUNK)) {
    for (const row of chunk) {
      try {
        assertIntact(header, row);
        const cells = ids.match(cellsOf(header, row));
        reader.add(row.line, cells);
        lookalikes.add(row.line, cells);
      } catch (error) {
        if (!(error instanceof BadCell)) throw error;
        const text = JSON.stringify({ header: header.row.cells, row: row.cells });
        faults.push({ line: row.line, field: error.column, fault: error.message, text });
      }
    }
    await breathe();
  }
  return faults;
}

/** The rows of the tables that have a column of names or emails. */
export function* labelledRowsIn(tables: readonly Table[]): Generator<Cells> {
  for (const { header, rows } of tables) {
    if (!header.columns.some((column) => column === 'name' || column === 'email')) continue;
    for (const row of rows) yield cellsOf(header, row);
  }
}

function* dateCellsIn({ header, rows }: Table): Generator<DateCell> {
  for (const row of rows) {
    const { time, from, to } = cellsOf(header, row);
    for (const text of [time, from, to]) if (text !== undefined) yield { line: row.line, text };
  }
}
