// The entry point of the thread that reads one workbook.
import { parentPort, workerData } from 'node:worker_threads';
import { messageOf } from '@whocould/domain';
import { unzipSync, zipSync } from 'fflate';
import readWorkbook from 'read-excel-file/universal';
import { formatMebibytes, LIMITS } from '../limits';
import { describeExceededLimit, type GridRow } from './grid';

export interface Worksheet {
  readonly name: string;
  readonly rows: GridRow[];
}

export type WorkbookResult = { sheets: Worksheet[] } | { fault: string };

const EXCEL_COLUMNS = 16_384;
const ERROR_CELL = /(<(?:\w{1,20}:)?c(?:\s[^<>]*?)?\st\s*=\s*)["']e["']/g;

async function parseWorkbook(bytes: Uint8Array): Promise<WorkbookResult> {
  try {
    const sheets = (await readWorkbook(new Blob([prepareWorkbook(bytes)]))).map(
      ({ sheet: name, data }) => ({
        name,
        rows: data
          .map((cells, index) => ({ line: index + 1, cells: cells.map(cellToText) }))
          .filter(({ cells }) => cells.some(Boolean)),
      }),
    );
    return { sheets };
  } catch (error) {
    return { fault: messageOf(error) };
  }
}

/** Guards the xlsx library, which unpacks without limit, fills gaps between cells and reads errors as empty. */
function prepareWorkbook(bytes: Uint8Array): Uint8Array {
  let unpacked = 0;
  let cells = 0;
  const files = unzipSync(bytes, {
    filter({ name, originalSize }) {
      if ((unpacked += originalSize) > LIMITS.sheetBytes)
        throw new Error(`it unpacks to more than ${formatMebibytes(LIMITS.sheetBytes)}`);
      return /\.(xml|rels)$/.test(name);
    },
  });
  let hasErrors = false;
  for (const [name, { buffer, byteOffset, length }] of Object.entries(files)) {
    const xml = Buffer.from(buffer, byteOffset, length).toString('latin1');
    const { rows, columns } = measureSheet(xml);
    assertWithinLimits(rows, (cells += rows * columns));
    // Turn error cells into text, so that each fails only its own row, and only if its sheet is imported.
    const asText = xml.replace(ERROR_CELL, '$1"str"');
    if (asText === xml) continue;
    files[name] = Buffer.from(asText, 'latin1');
    hasErrors = true;
  }
  return hasErrors ? zipSync(files, { level: 0 }) : bytes;
}

/** A row or a cell without an `r` attribute comes right after the previous one. */
function measureSheet(xml: string): { rows: number; columns: number } {
  let row = 0;
  let column = 0;
  let rows = 0;
  let columns = 1;
  for (const [tag, name] of xml.matchAll(/<(?:\w{1,20}:)?(c|row)(?=[\s/>])[^<>]*>/g)) {
    const [, letters = '', number] = /\sr\s*=\s*["']([A-Z]*)(\d+)/.exec(tag) ?? [];
    row = number === undefined ? row + Number(name === 'row') : Number(number);
    column = name === 'row' ? 0 : columnNumber(letters) || column + 1;
    rows = Math.max(rows, row, 1);
    columns = Math.max(columns, column);
    assertWithinLimits(rows, rows * columns);
    if (columns > EXCEL_COLUMNS) throw new Error(`a row has more than ${EXCEL_COLUMNS} cells`);
  }
  return { rows, columns };
}

function assertWithinLimits(rows: number, cells: number): void {
  const excess = describeExceededLimit(rows, cells);
  if (excess) throw new Error(excess);
}

function columnNumber(letters: string): number {
  return letters.split('').reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
}

/** A date cell is a fraction of a day with no zone, so it becomes a local time, rounded to the second. */
function cellToText(cell: unknown): string {
  if (cell instanceof Date) {
    return new Date(Math.round(cell.getTime() / 1000) * 1000)
      .toISOString()
      .replace(/(T00:00:00)?\.000Z$/, '');
  }
  return typeof cell === 'string'
    ? cell.trim()
    : ((cell as number | boolean | null)?.toString() ?? '');
}

void parseWorkbook(workerData as Uint8Array).then((outcome) => parentPort?.postMessage(outcome));
