import { EVERYONE_ID, type ValidTime } from '@whocould/domain';
import type { EventChange } from '@whocould/events';
import { type RowCells, type SheetColumn, toFieldName } from './columns';
import type { SheetDateParser } from '../grid/sheet-date-parser';
import { CellError } from '../grid/grid';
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

export class EmptyCellError extends CellError {}

export function requireCell(cells: RowCells, column: SheetColumn): string {
  const text = cells[column];
  if (text === undefined) throw new EmptyCellError(toFieldName(column), 'is empty');
  return text;
}

export function normalizeGroupId(text: string): string {
  return text.toLowerCase() === EVERYONE_ID ? EVERYONE_ID : text;
}
