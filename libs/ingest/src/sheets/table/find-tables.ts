import { formatList, quote, type TablePreview, unreadableInputError } from '@whocould/domain';
import { type GridRow, normalizeName, type Sheet } from '../../grid/grid';
import { isAboutGroups, toFieldName } from '../columns';
import type { SheetOptions } from '../options';
import type { Vocabulary } from '../vocabulary';
import { assignColumns } from './assign-columns';
import { type Mapping, nameColumns } from './mapping';
import { findRoleColumns } from './matrix';
import { isKnownHeader } from './synonyms';
import { TableDraft } from './table-draft';
import { findStatus, isTotalsRow } from './value-words';

const MAX_TITLE_ROWS = 100;
const MAX_TABLES = 100;
const PREVIEW_ROWS = 5;
const PREVIEW_COLUMNS = 200;
const PREVIEW_CHARACTERS = 200;

export interface FoundTable {
  readonly sheet: string | undefined;
  readonly draft: TableDraft;
  /** Whether the basic headers alone make it whole. */
  readonly isBasic: boolean;
  /** The lines of the totals rows and subtitles that were left out. */
  readonly skippedLines: readonly number[];
}

/** Finds the tables in a file's sheets: where each begins and ends, and what its columns are. */
export class TableFinder {
  constructor(
    private readonly mapping: Mapping,
    private readonly words: Vocabulary,
  ) {}

  /** Whether a row's cells, taken as headers, make a whole table. */
  isHeader(row: GridRow): boolean {
    if (this.countKnown(row) === 0) return false;
    const draft = new TableDraft(row, [], this.mapping);
    assignColumns(draft, this.words);
    return draft.kind !== undefined;
  }

  /** Takes the named sheet, or else the one with a table. A list takes every sheet that has one. */
  choose(sheets: readonly Sheet[], options: SheetOptions, warnings: Set<string>): FoundTable[] {
    const filled = sheets.filter(({ rows }) => rows.length > 0);
    const isWorkbook = sheets.some(({ name }) => name !== undefined);
    if (options.sheet !== undefined && isWorkbook)
      return this.findIn(findSheet(filled, options.sheet));
    const hidden = filled.filter(({ isHidden }) => isHidden);
    const hiddenNote = `Not read, because it is hidden: ${listSheets(hidden)}. A hidden sheet is read only with --sheet.`;
    if (hidden.length > 0) warnings.add(hiddenNote);
    const visible = filled
      .filter(({ isHidden }) => !isHidden)
      .map((sheet) => ({ ...sheet, tables: this.findIn(sheet) }));
    const whole = visible.filter(({ tables }) => tables[0]?.draft.kind);
    if (whole.length === 0) {
      const sizes = visible.map(({ tables: [first] }) =>
        first ? this.countKnown(first.draft.header) * 1e7 + first.draft.rows.length : 0,
      );
      const likeliest = visible[sizes.indexOf(Math.max(...sizes))];
      if (likeliest && (hidden.length === 0 || likeliest.tables[0]?.draft.rows.length))
        return likeliest.tables;
      throw unreadableInputError(
        hidden.length > 0
          ? `No visible sheet has a table. ${hiddenNote}`
          : 'The file has no header and no rows.',
      );
    }

    const aboutRoles = whole.filter(
      ({ tables }) => !tables.every(({ draft }) => isAboutGroups(draft.kind)),
    );
    const basic = aboutRoles.filter(({ tables }) => tables[0]?.isBasic);
    const chosen =
      options.list === undefined
        ? ([basic, aboutRoles].find((some) => some.length > 0) ?? whole)
        : visible.filter((each) => whole.includes(each) || this.seemsToGiveRoles(each.tables[0]));
    if (options.list !== undefined && chosen.length > 1) chosen.forEach(assertNotAboutLeavers);
    if (chosen.length > 1 && options.list === undefined) {
      throw unreadableInputError(
        `The sheets ${listSheets(chosen)} each hold a table. Import them one at a time, with --sheet.`,
        { parameter: 'sheet', value: chosen[0]?.name ?? '' },
      );
    }
    const withoutHeader = visible.filter((each) => !whole.includes(each) && !chosen.includes(each));
    if (withoutHeader.length > 0)
      warnings.add(`Not read, for want of a known header: ${listSheets(withoutHeader)}.`);
    const others = whole.filter((each) => !chosen.includes(each));
    if (others.length > 0)
      warnings.add(`Not read: the tables in ${listSheets(others)}. Import them with --sheet.`);
    return chosen.flatMap(({ tables }) => tables);
  }

  /** A list must not pass over such a table, since that would end the access in it. */
  private seemsToGiveRoles(table: FoundTable | undefined): boolean {
    if (!table) return false;
    const { draft } = table;
    const roles = draft.valuesOf(draft.columns.indexOf('roles'));
    return (
      draft.names.length > 2 &&
      (draft.has('user') || draft.has('group') || draft.has('space')) &&
      (roles.some((text) => this.words.roles.has(text)) ||
        findRoleColumns(draft, this.words).length > 0)
    );
  }

  /** Rows above the first header are titles. Another header further down begins another table. */
  private findIn({ name, rows }: Sheet): FoundTable[] {
    const start = this.findHeaderIndex(rows.slice(0, MAX_TITLE_ROWS));
    const parts: { header: GridRow; rows: GridRow[]; skippedLines: number[] }[] = [];
    for (const row of rows.slice(start)) {
      const part = parts.at(-1);
      // Printed reports and joined files repeat the header.
      if (part && isSameRow(row, part.header)) continue;
      if (part && !this.isLaterHeader(row)) {
        if (isTotalsRow(row.cells)) part.skippedLines.push(row.line);
        else part.rows.push(row);
        continue;
      }
      if (parts.push({ header: row, rows: [], skippedLines: [] }) > MAX_TABLES)
        throw unreadableInputError(
          `A sheet may hold ${MAX_TABLES} tables, and line ${row.line} begins one more.`,
        );
    }
    return parts.map(({ header, rows: body, skippedLines }) => {
      if (endsWithCaption(header, body)) skippedLines.push(body.pop()?.line ?? 0);
      const draft = new TableDraft(header, body, this.mapping);
      return { sheet: name, draft, isBasic: assignColumns(draft, this.words), skippedLines };
    });
  }

  /** The first row that is a whole header, or else the first that looks like one or is as wide as the table. */
  private findHeaderIndex(rows: readonly GridRow[]): number {
    const width = Math.max(...rows.map(countFilled));
    const isWide = (row: GridRow): boolean =>
      countFilled(row) + Number(row.cells[0] === '') >= width;
    const tests = [
      (row: GridRow) =>
        this.isHeader(row) &&
        (this.countKnown(row) >= Math.min(3, countFilled(row)) ||
          !rows.some((above) => above.line < row.line && isWide(above))),
      (row: GridRow) => row.cells.some((cell) => cell !== '' && this.mapping.fieldOf(cell, -1)),
      isWide,
    ];
    return tests.map((test) => rows.findIndex(test)).find((index) => index >= 0) ?? 0;
  }

  /** Stricter than for the first header, since values such as "Member" and "Group" are headers too. */
  private isLaterHeader(row: GridRow): boolean {
    if (row.cells.some((cell) => /[\d@]/.test(cell))) return false;
    const known = row.cells.filter((cell) => cell !== '' && this.isKnown(cell, -1)).length;
    return (
      known > 1 &&
      3 * known >= 2 * countFilled(row) + Number(known === 2) * (countFilled(row) - 2) &&
      this.isHeader(row)
    );
  }

  private countKnown({ cells }: GridRow): number {
    return cells.filter((cell, index) => cell !== '' && this.isKnown(cell, index)).length;
  }

  private isKnown(cell: string, index: number): boolean {
    return isKnownHeader(normalizeName(cell)) || Boolean(this.mapping.fieldOf(cell, index));
  }
}

export function toPreview({ sheet, draft }: FoundTable, file: string | undefined): TablePreview {
  const { header, rows, columns, matrix } = draft;
  const keys = nameColumns(header.cells);
  const clip = (cells: readonly string[]): string[] =>
    cells.slice(0, PREVIEW_COLUMNS).map((cell) => cell.slice(0, PREVIEW_CHARACTERS));
  return {
    file,
    sheet,
    line: header.line,
    columns: clip(header.cells).map((text, index) => {
      const column = columns[index];
      const field = column
        ? toFieldName(column)
        : matrix?.indexes.includes(index)
          ? 'matrix'
          : null;
      return { header: text, key: keys[index] ?? '', field };
    }),
    rows: rows.slice(0, PREVIEW_ROWS).map(({ line, cells }) => ({ line, cells: clip(cells) })),
  };
}

/** Refuses a sheet such as "Leavers" whose rows would be read as access that is held. */
function assertNotAboutLeavers({ name = '', tables }: Sheet & { tables: FoundTable[] }): void {
  const isOver = name
    .split(/[\s_-]+/)
    .some((word) => findStatus(word.replace(/s$/, '')) === 'ended');
  const givesAccess = tables.some(
    ({ draft }) => draft.rows.length > 0 && !draft.has('status') && !draft.has('to'),
  );
  if (isOver && givesAccess)
    throw unreadableInputError(
      `The name of the sheet ${quote(name)} suggests that its access is over, but its rows do not say so. Hide the sheet to leave it out, or rename it to read it.`,
    );
}

/** A footnote, or the next table's title: one cell, set apart by an empty row. */
function endsWithCaption(header: GridRow, rows: readonly GridRow[]): boolean {
  const [before, last] = rows.slice(-2);
  if (!before || !last || last.line - before.line < 2) return false;
  return (
    countFilled(header) > 1 &&
    countFilled(last) === 1 &&
    rows.slice(0, -1).every((row) => countFilled(row) > 1)
  );
}

function findSheet(sheets: readonly Sheet[], wanted: string): Sheet {
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name = '' }) => normalizeName(name) === normalizeName(wanted));
  if (sheet) return sheet;
  throw unreadableInputError(`There is no sheet ${quote(wanted)}, only ${listSheets(sheets)}.`);
}

function listSheets(sheets: readonly Sheet[]): string {
  return formatList(
    sheets.map(({ name = '' }) => quote(name)),
    'and',
  );
}

function countFilled({ cells }: GridRow): number {
  return cells.filter(Boolean).length;
}

function isSameRow(one: GridRow, other: GridRow): boolean {
  return one.cells[0] === other.cells[0] && one.cells.join() === other.cells.join();
}
