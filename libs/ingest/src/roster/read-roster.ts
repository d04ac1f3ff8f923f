import {
  formatCount,
  formatList,
  LedgerError,
  quote,
  type ValidationIssue,
  type ValidTime,
} from '@whocould/domain';
import { describeCellError, isDitto, isEmptyValue } from '../grid/cell-text';
import { CellError, type GridRow, type Sheet, unreadableInputError } from '../grid/grid';
import { openSpreadsheet } from '../grid/open-spreadsheet';
import { type DateOptions, SheetDateParser } from '../grid/sheet-date-parser';
import type { ByteSource } from '../input/bytes';
import { isTotalsRow, meansNoEnd } from '../sheets/table/value-words';
import { meansEmployed } from './employment-status';
import { type RosterColumns, RosterHeaders } from './roster-columns';

const MAX_HEADER_ROW = 30;
const MAX_LISTED_ISSUES = 100;

export interface RosterOptions extends DateOptions {
  readonly encoding?: string;
  readonly sheet?: string;
  readonly map?: readonly string[];
}

/** One employment. A person who came back has several. */
export interface RosterRow {
  readonly line: number;
  readonly user: string | undefined;
  readonly email: string | undefined;
  readonly name: string | undefined;
  /** The latest of their days of hire and rehire. */
  readonly start: ValidTime | undefined;
  /** The end of the last day. */
  readonly end: ValidTime | undefined;
  /** Whether they have a status, and it does not say that they are employed. */
  readonly mayHaveLeft: boolean;
}

export interface Roster {
  readonly rows: readonly RosterRow[];
  /** How the file was read. */
  readonly notes: readonly string[];
  readonly digest: string;
}

interface Table {
  readonly sheet: Sheet;
  readonly header: GridRow;
  readonly columns: RosterColumns;
  readonly firstDayColumns: readonly number[];
  readonly lastDayColumns: readonly number[];
}

/** Reads an HR list. One bad row refuses the file, since a skipped leaver would look like no finding. */
export async function readRoster(file: ByteSource, options: RosterOptions): Promise<Roster> {
  const headers = new RosterHeaders(options.map ?? []);
  const warnings = new Set<string>();
  const isHeader = (row: GridRow): boolean => headers.columnsOf(row) !== undefined;
  const { sheets, digest } = await openSpreadsheet(
    file,
    { encoding: options.encoding, isHeader },
    warnings,
  );
  const table = findTable(sheets, headers, options.sheet);
  const { sheet, header } = table;
  const body = sheet.rows.filter(
    ({ line, cells }) =>
      line > header.line && !isTotalsRow(cells) && cells.join() !== header.cells.join(),
  );
  const days = body.flatMap(({ line, cells }) =>
    [...table.firstDayColumns, findLastDayColumn(cells, table)].map((index) => ({
      line,
      text: cells[index] ?? '',
    })),
  );
  const dates = new SheetDateParser(
    days.filter(({ text }) => !meansNoEnd(text)),
    options,
    warnings,
  );

  const issues: ValidationIssue[] = [];
  const rows = body.flatMap((row) => {
    try {
      return toRosterRow(row, table, dates);
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      issues.push({ line: row.line, field: error.column, message: error.message });
      return [];
    }
  });
  const [first] = issues;
  if (first) {
    const message = `The roster has ${formatCount(issues.length, 'bad row')}, so no report was made. On line ${first.line ?? 0}, ${first.field} ${first.message}.`;
    throw new LedgerError('unreadable-input', message, {
      errors: issues.slice(0, MAX_LISTED_ISSUES),
    });
  }
  if (rows.length === 0) throw unreadableInputError('The roster has a header and nobody under it.');
  return { rows, digest, notes: [describeColumns(table), ...warnings] };
}

function findTable(
  sheets: readonly Sheet[],
  headers: RosterHeaders,
  name: string | undefined,
): Table {
  const candidates = sheets.filter((sheet) =>
    name === undefined ? !sheet.isHidden : sheet.name === name,
  );
  if (name !== undefined && candidates.length === 0)
    throw unreadableInputError(`The file has no sheet ${quote(name)}.`);
  const tables = candidates.flatMap((sheet) => {
    const header = sheet.rows.slice(0, MAX_HEADER_ROW).find((row) => headers.columnsOf(row));
    const columns = header && headers.columnsOf(header);
    if (!header || !columns) return [];
    const firstDayColumns = headers.dayColumns('first_day', header, columns);
    const lastDayColumns = headers.dayColumns('last_day', header, columns);
    return { sheet, header, columns, firstDayColumns, lastDayColumns };
  });
  const [table, another] = tables;
  if (!table) throw headers.notFoundError(candidates[0]?.rows.slice(0, MAX_HEADER_ROW) ?? []);
  if (!another) return table;
  const names = formatList(
    tables.map(({ sheet }) => quote(sheet.name ?? '')),
    'and',
  );
  throw unreadableInputError(
    `The sheets ${names} each look like a roster. Choose one with --sheet, or join them.`,
  );
}

function findLastDayColumn(cells: readonly string[], { lastDayColumns }: Table): number {
  const isFilled = (index: number): boolean => {
    const text = cells[index] ?? '';
    return !isEmptyValue(text) && !meansNoEnd(text);
  };
  return lastDayColumns.find(isFilled) ?? lastDayColumns[0] ?? -1;
}

function toRosterRow(
  { line, cells, struck }: GridRow,
  table: Table,
  dates: SheetDateParser,
): RosterRow {
  const { header, columns } = table;
  const headerOf = (index: number): string => quote(header.cells[index] ?? '');
  const read = (index = -1): string | undefined => {
    const text = cells[index] ?? '';
    const fault =
      describeCellError(text) ??
      (isDitto(text) ? 'is a ditto mark. Write the value out' : undefined) ??
      (text && struck?.[index]
        ? 'is struck out. Delete the row, or give it a last day'
        : undefined);
    if (fault) throw new CellError(headerOf(index), fault);
    return isEmptyValue(text) ? undefined : text;
  };
  const person = { user: read(columns.user), email: read(columns.email), name: read(columns.name) };
  if (!Object.values(person).some(Boolean))
    throw new CellError('the row', 'has no id, email or name');
  const readDay = (index: number, dayEnd: boolean): ValidTime | undefined => {
    const text = read(index);
    if (text === undefined || meansNoEnd(text)) return undefined;
    return dates.parseInstant(headerOf(index), text, dayEnd);
  };
  const starts = table.firstDayColumns.flatMap((index) => readDay(index, false) ?? []);
  const start = starts.length > 0 ? Math.max(...starts) : undefined;
  const end = readDay(findLastDayColumn(cells, table), true);
  const status = read(columns.status);
  return {
    line,
    ...person,
    start,
    end,
    mayHaveLeft: status !== undefined && !meansEmployed(status),
  };
}

function describeColumns({ header, columns, firstDayColumns, lastDayColumns }: Table): string {
  const fields = new Map(
    Object.entries(columns).map(([field, index]) => [index, field.replace('_', ' ')]),
  );
  for (const index of firstDayColumns) fields.set(index, 'first day');
  for (const index of lastDayColumns) fields.set(index, 'last day');
  const read = header.cells.flatMap((text, index) =>
    fields.has(index) ? `${quote(text)} as the ${fields.get(index) ?? ''}` : [],
  );
  const unread = header.cells.filter((text, index) => text && !fields.has(index)).map(quote);
  return `The roster's columns were read so: ${read.join(', ')}.${unread.length > 0 ? ` Not read: ${unread.join(', ')}.` : ''}`;
}
