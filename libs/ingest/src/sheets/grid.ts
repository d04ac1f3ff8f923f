import { formatCount, LedgerError } from '@whocould/domain';
import { LIMITS } from '../limits';

export interface GridRow {
  /** The line number that an editor or a spreadsheet program shows. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** An error that rejects the whole file. */
export function unreadableInputError(message: string): LedgerError {
  return new LedgerError('unreadable-input', message);
}

/** Describes the size limit that a table exceeds, if any. */
export function describeExceededLimit(rows: number, cells: number): string | undefined {
  if (rows > LIMITS.sheetRows) return `it spans more than ${formatCount(LIMITS.sheetRows, 'row')}`;
  if (cells > LIMITS.sheetCells)
    return `it spans more than ${formatCount(LIMITS.sheetCells, 'cell')}`;
  return undefined;
}

/** An error in one row. The other rows can still be read. */
export class CellError extends Error {
  constructor(
    readonly column: string,
    message: string,
  ) {
    super(message);
  }
}

/** A name without its case, spacing and punctuation, so that "Space Type" is `space_type`. */
export function normalizeName(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('license', 'licence')
    .replace(/[^\p{L}\p{N}]/gu, '');
}
