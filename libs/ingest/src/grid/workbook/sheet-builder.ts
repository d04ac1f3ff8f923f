import { partitionPoint } from '@whocould/domain';
import { describeExceededLimit, type GridRow, type Strike } from '../grid';
import { WorkbookError } from './archive';

const EXCEL_COLUMNS = 16_384;

export interface CellContent {
  readonly text: string;
  readonly strike?: Strike;
}

/** Lines count from 1 and columns from 0. Both ends are included. */
export interface CellRange {
  readonly firstLine: number;
  readonly lastLine: number;
  readonly firstColumn: number;
  readonly lastColumn: number;
}

interface MutableRow extends GridRow {
  readonly cells: string[];
  isHidden?: boolean;
  struck?: Record<number, Strike>;
  mergedWith?: Record<number, number>;
}

/** Counts the cells of all of a workbook's sheets. */
export class CellBudget {
  private cells = 0;

  spend(cells: number, line: number): void {
    const excess = describeExceededLimit(line, (this.cells += cells));
    if (excess) throw new WorkbookError(excess);
  }
}

/** Collects the cells of one sheet. Empty ones take no room, however far their formatting reaches. */
export class SheetBuilder {
  private readonly rows = new Map<number, MutableRow>();
  private readonly merges: CellRange[] = [];

  constructor(private readonly budget: CellBudget) {}

  put(line: number, column: number, { text, strike }: CellContent, isHidden = false): void {
    if (!(line >= 1 && column >= 0)) throw new WorkbookError('a cell has no valid address');
    if (column >= EXCEL_COLUMNS)
      throw new WorkbookError(`a row has more than ${EXCEL_COLUMNS} cells`);
    if (text === '') return;
    let row = this.rows.get(line);
    if (!row) this.rows.set(line, (row = { line, cells: [] }));
    this.budget.spend(Math.max(1, column + 1 - row.cells.length), line);
    while (row.cells.length < column) row.cells.push('');
    row.cells[column] = text;
    if (isHidden) row.isHidden = true;
    if (strike) (row.struck ??= {})[column] = strike;
  }

  merge(range: CellRange): void {
    this.merges.push(range);
  }

  finish(): GridRow[] {
    const rows = [...this.rows.values()].sort((a, b) => a.line - b.line);
    for (const range of this.merges) this.spread(range, rows);
    return rows;
  }

  /** A merged value counts in each of its rows. Sideways it is only noted, since titles are merged so too. */
  private spread(
    { firstLine, lastLine, firstColumn, lastColumn }: CellRange,
    rows: readonly MutableRow[],
  ): void {
    const top = this.rows.get(firstLine);
    const content = { text: top?.cells[firstColumn] ?? '', strike: top?.struck?.[firstColumn] };
    if (content.text === '') return;
    const covered = rows.slice(
      partitionPoint(rows, ({ line }) => line < firstLine),
      partitionPoint(rows, ({ line }) => line <= lastLine),
    );
    for (const row of covered) {
      this.budget.spend(Math.max(0, lastColumn - firstColumn), row.line);
      this.put(row.line, firstColumn, content);
      for (let column = firstColumn + 1; column <= lastColumn; column++)
        (row.mergedWith ??= {})[column] = firstColumn;
    }
  }
}

/** Joins the runs of a cell's text, some of which may be struck out. */
export class RichText {
  private text = '';
  private hasStruck = false;
  private hasPlain = false;

  add(text: string, isStruck: boolean): void {
    this.text += text;
    if (text.trim() === '') return;
    if (isStruck) this.hasStruck = true;
    else this.hasPlain = true;
  }

  toContent(): CellContent {
    const strike = this.hasPlain ? 'part' : 'whole';
    return { text: this.text.trim(), strike: this.hasStruck ? strike : undefined };
  }
}
