import { counted, LedgerError } from '@whocould/domain';
import { LIMITS } from '../limits';

export interface GridRow {
  /** As an editor or a spreadsheet numbers it. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** A fault of the file as a whole. */
export function unreadable(message: string): LedgerError {
  return new LedgerError('unreadable-input', message);
}

/** How a table of this extent is past the limits, if it is. */
export function excessOf(rows: number, cells: number): string | undefined {
  if (rows > LIMITS.sheetRows) return `it spans more than ${counted(LIMITS.sheetRows, 'row')}`;
  if (cells > LIMITS.sheetCells) return `it spans more than ${counted(LIMITS.sheetCells, 'cell')}`;
  return undefined;
}

/** A fault of one row. The others can still be read. */
export class BadCell extends Error {
  constructor(
    readonly column: string,
    message: string,
  ) {
    super(message);
  }
}

/** A name without its case, spacing and punctuation, so that "Space Type" is `space_type`. */
export function squashed(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('license', 'licence')
    .replace(/[^\p{L}\p{N}]/gu, '');
}
