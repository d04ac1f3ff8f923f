import { hash } from 'node:crypto';
import { setImmediate as breathe } from 'node:timers/promises';
import { chunksOf, formatTime } from '@whocould/domain';
import { Pool } from '@whocould/storage';
import { LIMITS } from '../limits';
import { type Bytes, joined, limited, unzipped } from '../reading/bytes';
import type { Received, Unreadable } from '../reading/read-json';
import { checkHeader, findHeader, type Header, noHeader } from './columns';
import { type DateCell, Dates } from './dates';
import { decodeSheet } from './decode-sheet';
import { EventRows } from './event-rows';
import { BadCell, type GridRow, unreadable } from './grid';
import { HoldingRows } from './holding-rows';
import { Lookalikes } from './lookalikes';
import type { SheetContext, SheetOptions } from './options';
import { readCsv } from './read-csv';
import { readXlsx } from './read-xlsx';
import { assertIntact, cellsOf, type Draft } from './rows';
import { storedEndingsWithin } from './stored-endings';
import { Vocabulary } from './vocabulary';

const ROWS_PER_CHUNK = 2000;
const SOURCE = 'spreadsheet';

/** A workbook may take a thread and gigabytes, so tables are unpacked one at a time. */
const turns = new Pool(1, () => true);

/** The faults of a table's bad rows, and then the events that the others give. */
export async function readSheet(
  file: Bytes,
  options: SheetOptions,
  context: SheetContext,
): Promise<Iterable<Received[]>> {
  const grid = await turns.use(async () =>
    readGrid(await joined(limited(unzipped(file), LIMITS.sheetBytes)), options, context.warnings),
  );
  const header = findHeader(grid);
  if (!header) throw noHeader();
  checkHeader(header, context.warnings);
  // Printed reports and joined files repeat the header.
  const headerText = header.row.cells.join();
  const rows = grid.filter(
    ({ line, cells }) => line > header.row.line && cells.join() !== headerText,
  );

  const dates = new Dates(dateCellsIn(header, rows), options, context.warnings);
  const reading = { ...context, options, dates, words: new Vocabulary(context.policies) };
  const reader = header.shape === 'events' ? new EventRows(reading) : new HoldingRows(reading);
  const faults: Unreadable[] = [];
  const lookalikes = new Lookalikes();
  for (const chunk of chunksOf(rows, ROWS_PER_CHUNK)) {
    for (const row of chunk) {
      try {
        assertIntact(header, row);
        const cells = cellsOf(header, row);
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
  const drafts = reader.drafts();
  const endings = await context.withViews((views) => storedEndingsWithin(views, drafts));
  for (const warning of [lookalikes.warning(), endings]) if (warning) context.warnings.add(warning);
  return asEvents(faults, drafts);
}

async function readGrid(
  bytes: Buffer,
  options: SheetOptions,
  warnings: Set<string>,
): Promise<GridRow[]> {
  const signature = bytes.subarray(0, 4).toString('hex');
  if (signature === '504b0304') return readXlsx(bytes, options.sheet, warnings);
  if (signature === 'd0cf11e0')
    throw unreadable(
      'This is an old xls workbook, or one with a password. Save it as xlsx or CSV.',
    );
  return readCsv(decodeSheet(bytes, options.encoding, warnings));
}

function* dateCellsIn(header: Header, rows: readonly GridRow[]): Generator<DateCell> {
  for (const row of rows) {
    const { time, from, to } = cellsOf(header, row);
    for (const text of [time, from, to]) if (text !== undefined) yield { line: row.line, text };
  }
}

/**
 * An event's id follows from its content, so a second import adds nothing, however the file was
 * saved. Equal events are numbered: a grant, a revocation and the same grant again may share a day.
 */
function* asEvents(faults: Unreadable[], drafts: readonly Draft[]): Generator<Received[]> {
  yield faults;
  const seen = new Map<string, number>();
  for (const chunk of chunksOf(drafts, ROWS_PER_CHUNK)) {
    yield chunk.map(({ line, time, actor, id, source = SOURCE, change: { type, data } }) => {
      const content = { type, time: formatTime(time), userid: actor, data };
      const digest = hash('sha256', JSON.stringify(content), 'base64url').slice(0, 22);
      const count = (seen.get(digest) ?? 0) + 1;
      seen.set(digest, count);
      const text = JSON.stringify({
        specversion: '1.0',
        id: id ?? `${digest}-${count}`,
        source,
        ...content,
      });
      return { line, text, value: JSON.parse(text) as unknown };
    });
  }
}
