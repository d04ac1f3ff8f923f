import { EVERYONE_ID, quote, type ValidTime } from '@whocould/domain';
import type { EventChange } from '@whocould/events';
import type { RowCells, SheetColumn, SheetHeader } from './columns';
import type { SheetDateParser } from './sheet-date-parser';
import { CellError, type GridRow } from './grid';
import type { IdMatcher } from './id-matcher';
import type { SheetContext, SheetOptions } from './options';
import type { Vocabulary } from './vocabulary';

/** An event built from a row, before it is given an id and validated. */
export interface EventDraft {
  readonly line: number;
  readonly time: ValidTime;
  readonly change: EventChange;
  /** For a role or a membership from a table of holdings: the end that the row gives. */
  readonly until?: ValidTime;
  /** The events that store format 1 wrote for this row and those it overlaps, if they differ. */
  readonly released?: readonly EventDraft[];
  readonly actor?: string;
  readonly id?: string;
  readonly source?: string;
}

/** What every row parser needs. */
export interface RowContext extends SheetContext {
  readonly options: SheetOptions;
  readonly dates: SheetDateParser;
  readonly words: Vocabulary;
  readonly ids: IdMatcher;
}

export interface RowParser {
  /** Throws `CellError` for a bad row, and then keeps nothing from that row. */
  add(line: number, cells: RowCells): void;
}

/** How databases and people write that there is no value. */
const EMPTY_VALUE = /^(|-|–|—|null|\\n|n\/a)$/i;
const ID_COLUMNS: readonly (SheetColumn | undefined)[] = [
  'user',
  'group',
  'subgroup',
  'parent_group',
  'space',
  'owner',
  'resource',
  'id',
];

const SPREADSHEET_ERROR = /^#(N\/A|DIV\/0!|NAME\?|GETTING_DATA|[A-Z]{3,9}!|#+)$/;

export function toRowCells({ columns }: SheetHeader, { cells }: GridRow): RowCells {
  const named: RowCells = {};
  cells.forEach((text, index) => {
    const column = columns[index];
    if (column && !EMPTY_VALUE.test(text)) named[column] = text;
  });
  return named;
}

/** Rejects a row that a spreadsheet program or a stray separator has damaged. */
export function assertIntact({ columns }: SheetHeader, { cells }: GridRow): void {
  if (cells.slice(columns.length).some(Boolean)) {
    throw new CellError(
      '',
      'The row has more cells than the header. Is there a separator in a value without quotes?',
    );
  }
  cells.forEach((text, index) => {
    const column = columns[index];
    if (column && SPREADSHEET_ERROR.test(text))
      throw new CellError(column, `holds the spreadsheet error ${text}`);
    if (column && ID_COLUMNS.includes(column) && /^\d[.,]\d+e\+\d+$/i.test(text)) {
      throw new CellError(
        column,
        `is ${quote(text)}: a spreadsheet has rounded the id. Format the column as text`,
      );
    }
  });
}

export function requireCell(cells: RowCells, column: SheetColumn): string {
  const text = cells[column];
  if (text === undefined) throw new CellError(column, 'is empty');
  return text;
}

export function normalizeGroupId(text: string): string {
  return text.toLowerCase() === EVERYONE_ID ? EVERYONE_ID : text;
}
