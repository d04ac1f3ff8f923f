import { getOrAdd } from '@whocould/domain';
import { describeCellError, isDitto, isEmptyValue } from '../../grid/cell-text';
import { type GridRow, normalizeName } from '../../grid/grid';
import { detectTableKind, type Matrix, type SheetColumn, type TableKind } from '../columns';
import type { Mapping } from './mapping';
import { findMark } from './value-words';

/** Enough to hold every word of a column of statuses, however far down its first use is. */
const MAX_DISTINCT_VALUES = 500;

/** A table while the meaning of its columns is being worked out. */
export class TableDraft {
  /** The headers, normalised. */
  readonly names: readonly string[];
  readonly columns: (SheetColumn | undefined)[];
  matrix: Matrix | undefined;
  /** The columns that the user has mapped or ignored. */
  private readonly settled: readonly boolean[];
  private readonly values = new Map<number, string[]>();

  constructor(
    readonly header: GridRow,
    readonly rows: readonly GridRow[],
    readonly mapping: Mapping,
  ) {
    const given = header.cells.map((cell, index) => mapping.fieldOf(cell, index));
    this.names = header.cells.map(normalizeName);
    this.columns = given.map((field) => field ?? undefined);
    this.settled = given.map((field) => field !== undefined);
  }

  get kind(): TableKind | undefined {
    const { matrix, mapping } = this;
    const fields = [
      ...this.columns,
      ...(Object.keys(mapping.constants) as SheetColumn[]),
      matrix?.field,
    ];
    // The cells of a matrix hold the roles or, under headers that are roles, the people.
    if (matrix && fields.includes('space')) fields.push(matrix.holdsUsers ? 'user' : 'roles');
    return detectTableKind(fields);
  }

  /** The columns that are neither read nor ignored on request. */
  get unread(): number[] {
    const inMatrix = new Set(this.matrix?.indexes);
    return this.columns.flatMap((column, index) =>
      column || this.settled[index] || inMatrix.has(index) ? [] : index,
    );
  }

  has(field: SheetColumn): boolean {
    return this.columns.includes(field) || this.matrix?.field === field;
  }

  /** Whether a column or a constant gives the field. */
  gives(field: SheetColumn): boolean {
    return this.has(field) || field in this.mapping.constants;
  }

  isSettled(index: number): boolean {
    return this.settled[index] === true;
  }

  isMapped(field: SheetColumn): boolean {
    return this.columns.some((column, index) => column === field && this.isSettled(index));
  }

  /** The unread columns with any of these headers, in the order of the headers. */
  find(headers: readonly string[]): number[] {
    const { unread } = this;
    return headers.flatMap((name) => unread.filter((index) => this.names[index] === name));
  }

  /** A column's distinct values, without empty cells, errors and ditto marks. */
  valuesOf(index: number): readonly string[] {
    return getOrAdd(this.values, index, () => {
      const found = new Set<string>();
      for (const { cells } of this.rows) {
        if (found.add(cells[index] ?? '').size > MAX_DISTINCT_VALUES) break;
      }
      return [...found].filter(
        (text) => !isEmptyValue(text) && !isDitto(text) && !describeCellError(text),
      );
    });
  }

  /** Whether the column has values, and all of them pass the test. */
  hasOnly(index: number, test: (text: string) => unknown): boolean {
    const values = this.valuesOf(index);
    return values.length > 0 && values.every((text) => test(text));
  }

  hasOnlyTicksAndGaps(index: number): boolean {
    return (
      this.hasOnly(index, (text) => findMark(text) === 'yes') &&
      this.rows.some((row) => !isFilled(row, index))
    );
  }
}

export function isFilled({ cells }: GridRow, index: number): boolean {
  return !isEmptyValue(cells[index] ?? '');
}
