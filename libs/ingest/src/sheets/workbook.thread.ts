// The entry point of the thread that reads one workbook.
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '@whocould/domain';
import { unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { inMebibytes, LIMITS } from '../limits';
import { excessOf, type GridRow } from './grid';

export interface Sheet {
  readonly name: string;
  readonly rows: GridRow[];
}

export type WorkbookResult = { sheets: Sheet[] } | { fault: string };

const EXCEL_COLUMNS = 16_384;
const ERROR_CELL = /(<(?:\w{1,20}:)?c(?:\s[^<>]*?)?\st\s*=\s*)["']e["']/g;

async function open(bytes: Uint8Array): Promise<WorkbookResult> {
  try {
    const sheets = (await readWorkbook(new Blob([prepared(bytes)]))).map(
      ({ sheet: name, data }) => ({
        name,
        rows: data
          .map((cells, index) => ({ line: index + 1, cells: cells.map(textOf) }))
          .filter(({ cells }) => cells.some(Boolean)),
      }),
    );
    return { sheets };
  } catch (error) {
    return { fault: messageOf(error) };
  }
}

/** The reader unpacks all that it is given, fills every gap between cells, and reads an error as an empty cell. */
function prepared(bytes: Uint8Array): Uint8Array {
  let [unpacked, cells] = [0, 0];
  const files = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if ((unpacked += originalSize) > LIMITS.sheetBytes)
        throw new Error(`it unpacks to more than ${inMebibytes(LIMITS.sheetBytes)}`);
      return /\.(xml|rels)$/.test(name);
    },
  });
  let hasErrors = false;
  for (const [name, { buffer, byteOffset, length }] of Object.entries(files)) {
    const xml = Buffer.from(buffer, byteOffset, length).toString('latin1');
    const { rows, columns } = extentOf(xml);
    assertWithinLimits(rows, (cells += rows * columns));
    // As text, an error is the fault of its row alone, and only in a sheet that is read.
    const asText = xml.replace(ERROR_CELL, '$1"str"');
    if (asText === xml) continue;
    [files[name], hasErrors] = [Buffer.from(asText, 'latin1'), true];
  }
  return hasErrors ? zipSync(files, { level: 0 }) : bytes;
}

/** A row or a cell without a reference follows the one before. */
function extentOf(xml: string): { rows: number; columns: number } {
  let [row, column, rows, columns] = [0, 0, 0, 1];
  for (const [tag, name] of xml.matchAll(/<(?:\w{1,20}:)?(c|row)(?=[\s/>])[^<>]*>/g)) {
    const [, letters = '', number] = /\sr\s*=\s*["']([A-Z]*)(\d+)/.exec(tag) ?? [];
    row = number === undefined ? row + Number(name === 'row') : Number(number);
    column = name === 'row' ? 0 : columnOf(letters) || column + 1;
    [rows, columns] = [Math.max(rows, row, 1), Math.max(columns, column)];
    assertWithinLimits(rows, rows * columns);
    if (columns > EXCEL_COLUMNS) throw new Error(`a row has more than ${EXCEL_COLUMNS} cells`);
  }
  return { rows, columns };
}

function assertWithinLimits(rows: number, cells: number): void {
  const excess = excessOf(rows, cells);
  if (excess) throw new Error(excess);
}

function columnOf(letters: string): number {
  return letters.split('').reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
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

void open(workerData as Uint8Array).then((outcome) => parentPort?.postMessage(outcome));
