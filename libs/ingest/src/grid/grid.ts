import { formatCount, type Remedy } from '@whocould/domain';
import { LIMITS } from '../limits';

/** How much of a cell's text is struck out. */
export type Strike = 'whole' | 'part';

export interface GridRow {
  /** The line number that an editor or a spreadsheet program shows. */
  readonly line: number;
  /** Trimmed text. A workbook's dates are in ISO form, and a cell merged downwards is in each of its rows. */
  readonly cells: readonly string[];
  readonly isHidden?: boolean;
  /** By column. */
  readonly struck?: Readonly<Record<number, Strike>>;
  /** For each column that a cell merged sideways covers, the column that has its text. */
  readonly mergedWith?: Readonly<Record<number, number>>;
}

export interface Sheet {
  readonly name?: string;
  readonly isHidden?: boolean;
  /** Without the empty ones. */
  readonly rows: readonly GridRow[];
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
    readonly remedy?: Remedy,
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
