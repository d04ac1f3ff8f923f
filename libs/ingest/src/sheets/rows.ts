import { EVERYONE_ID, quoted, type ValidTime } from '@whocould/domain';
import type { Change } from '@whocould/events';
import type { Cells, Column, Header } from './columns';
import type { Dates } from './dates';
import { BadCell, type GridRow } from './grid';
import type { IdMatcher } from './id-matcher';
import type { SheetContext, SheetOptions } from './options';
import type { Vocabulary } from './vocabulary';

/** An event that a row gives rise to. */
export interface Draft {
  readonly line: number;
  readonly time: ValidTime;
  readonly change: Change;
  /** For a role or a membership from a table of holdings: until when the row says that it was held. */
  readonly until?: ValidTime;
  /** What format 1 stored for this row and those that it overlaps, where that differs. */
  readonly released?: readonly Draft[];
  readonly actor?: string;
  readonly id?: string;
  readonly source?: string;
}

/** What every shape is read with. */
export interface Reading extends SheetContext {
  readonly options: SheetOptions;
  readonly dates: Dates;
  readonly words: Vocabulary;
  readonly ids: IdMatcher;
}

export interface ShapeReader {
  /** Throws `BadCell`, and has then taken nothing of the row. */
  add(line: number, cells: Cells): void;
}

/** How databases and people write that there is no value. */
const NOTHING = /^(|-|–|—|null|\\n|n\/a)$/i;
const ID_COLUMNS: readonly (Column | undefined)[] = [
  'user',
  'group',
  'subgroup',
  'parent_group',
  'space',
  'owner',
  'resource',
  'id',
];

const ERROR = /^#(N\/A|DIV\/0!|NAME\?|GETTING_DATA|[A-Z]{3,9}!|#+)$/;

export function cellsOf({ columns }: Header, { cells }: GridRow): Cells {
  const named: Cells = {};
  cells.forEach((text, index) => {
    const column = columns[index];
    if (column && !NOTHING.test(text)) named[column] = text;
  });
  return named;
}

/** Signs that a spreadsheet program, or a stray separator, has damaged a row. */
export function assertIntact({ columns }: Header, { cells }: GridRow): void {
  if (cells.slice(columns.length).some(Boolean)) {
    throw new BadCell(
      '',
      'The row has more cells than the header. Is there a separator in a value without quotes?',
    );
  }
  cells.forEach((text, index) => {
    const column = columns[index];
    if (column && ERROR.test(text))
      throw new BadCell(column, `holds the spreadsheet error ${text}`);
    if (column && ID_COLUMNS.includes(column) && /^\d[.,]\d+e\+\d+$/i.test(text)) {
      throw new BadCell(
        column,
        `is ${quoted(text)}: a spreadsheet has rounded the id. Format the column as text`,
      );
    }
  });
}

export function required(cells: Cells, column: Column): string {
  const text = cells[column];
  if (text === undefined) throw new BadCell(column, 'is empty');
  return text;
}

export function groupNamed(text: string): string {
  return text.toLowerCase() === EVERYONE_ID ? EVERYONE_ID : text;
}
