import { setImmediate } from 'node:timers/promises';
import { chunksOf, formatList, formatRemedy, quote } from '@whocould/domain';
import { CellError, normalizeName, unreadableInputError } from '../grid/grid';
import { openSpreadsheet } from '../grid/open-spreadsheet';
import { type DateCell, SheetDateParser } from '../grid/sheet-date-parser';
import type { ByteSource } from '../input/bytes';
import type { UnreadableItem } from '../input/read-json';
import { LIMITS } from '../limits';
import { CellSplitter } from './cell-splitter';
import { type RowCells, type SheetColumn, type SheetHeader, toFieldName } from './columns';
import { IdMatcher } from './id-matcher';
import type { SheetContext, SheetOptions } from './options';
import { EmptyCellError, type RowContext, type RowParser } from './rows';
import { SimilarIdDetector } from './similar-id-detector';
import { checkColumns } from './table/check-columns';
import { type FoundTable, TableFinder, toPreview } from './table/find-tables';
import { Mapping } from './table/mapping';
import {
  describeLines,
  RecordReader,
  type SheetRecord,
  tooManyRowsError,
} from './table/read-records';
import { isKnownHeader } from './table/synonyms';
import { Vocabulary } from './vocabulary';

const ROWS_PER_CHUNK = 2000;
/** Where one cell of a row means "as above" by being empty, these probably do too. */
const FILLED_DOWN = ['space', 'roles', 'from', 'to'] as const;

export interface SheetTable {
  readonly sheet: string | undefined;
  readonly header: SheetHeader;
  readonly records: readonly SheetRecord[];
}

export interface SheetFile {
  readonly tables: readonly SheetTable[];
  readonly digest: string;
  readonly mayBeCut: boolean;
}

/** The steps that a plain import and a list share: from files to tables, and from tables to a parser. */
export class TableReader {
  readonly ids: IdMatcher;
  readonly similarIds: SimilarIdDetector;
  private readonly mapping: Mapping;
  private readonly words: Vocabulary;
  private rowCount = 0;

  constructor(
    private readonly options: SheetOptions,
    private readonly context: SheetContext,
  ) {
    this.ids = new IdMatcher(options);
    this.similarIds = new SimilarIdDetector(this.ids);
    this.mapping = new Mapping(options);
    this.words = new Vocabulary(context.policies, context.catalog.types);
  }

  async open(file: ByteSource, name: string | undefined): Promise<SheetFile> {
    const { mapping, words, options } = this;
    const { report } = this.context;
    const finder = new TableFinder(mapping, words);
    const { sheets, digest, mayBeCut } = await openSpreadsheet(
      file,
      {
        encoding: options.encoding,
        isKnownWord: (text) => isKnownHeader(normalizeName(text)) || words.roles.has(text),
        isHeader: (row) => finder.isHeader(row),
      },
      report.warnings,
    );
    if (sheets.some(({ rows }) => rows.some(({ cells }) => cells.length > LIMITS.sheetColumns)))
      throw unreadableInputError(
        `A row may have ${LIMITS.sheetColumns.toLocaleString('en')} cells.`,
      );
    const found = finder.choose(sheets, options, report.warnings);
    for (const table of found) report.addTable(toPreview(table, name));
    const tables = found.map((table) => this.toTable(table));
    if (mayBeCut) assertLastRowWhole(found.at(-1));
    return { tables, digest, mayBeCut };
  }

  /** Loads the ledger's ids, and learns the names and emails that the tables themselves give. */
  async prepareIds(tables: readonly SheetTable[]): Promise<void> {
    const { withViews, report } = this.context;
    const unused = this.mapping.findUnusedHeaders(tables.map(({ header }) => header.row.cells));
    if (unused.length > 0)
      report.warnings.add(
        `The mapping names columns that are not there: ${formatList(unused.map(quote), 'and')}.`,
      );
    await withViews((views) => this.ids.load(views, this.context.erased?.redactor));
    for (const { type = '', user, space } of cellsOf(
      tables.filter(({ header }) => header.shape === 'events'),
    )) {
      if (normalizeName(type) === 'usercreated' && user !== undefined)
        this.ids.registerNew('user', user);
      if (normalizeName(type) === 'spacecreated' && space !== undefined)
        this.ids.registerNew('space', space);
    }
    const holdings = tables.filter(({ header }) => header.shape !== 'events');
    this.ids.learnNamesakes(cellsOf(holdings));
    this.ids.learnLabels(cellsOf(tables));
  }

  /** The tables of one file share an order of day and month. */
  buildRowContext(tables: readonly SheetTable[]): RowContext {
    const { options, context, ids, words } = this;
    const dates = new SheetDateParser(dateCells(tables), options, context.report.warnings);
    return { ...context, options, dates, ids, words };
  }

  /** Passes each record to the parser, with names replaced by ids. Returns the errors of the bad rows. */
  async readRows(table: SheetTable, parser: RowParser): Promise<UnreadableItem[]> {
    const { header, records } = table;
    const { ids, mapping } = this;
    const splitter =
      header.shape === 'events'
        ? undefined
        : new CellSplitter(records, mapping, ids, this.context.report.warnings);
    const faults: UnreadableItem[] = [];
    for (const chunk of chunksOf(records, ROWS_PER_CHUNK)) {
      for (const { row, cells, error: earlier } of chunk) {
        try {
          if (earlier) throw earlier;
          for (const each of splitter?.split(cells) ?? [cells]) {
            if (++this.rowCount > LIMITS.sheetRows) throw tooManyRowsError();
            const matched = ids.match(each);
            parser.add(row.line, matched);
            this.similarIds.add(row.line, matched);
          }
        } catch (error) {
          if (!(error instanceof CellError)) throw error;
          const text = JSON.stringify({ header: header.row.cells, row: row.cells });
          const fault = this.describe(error, table, { row, cells });
          // The records of a matrix's row often fail alike.
          const last = faults.at(-1);
          if (last?.line !== row.line || last.fault !== fault)
            faults.push({ line: row.line, field: error.column, fault, text });
        }
      }
      await setImmediate();
    }
    return faults;
  }

  private toTable({ sheet, draft, skippedLines }: FoundTable): SheetTable {
    const { warnings } = this.context.report;
    const header = checkColumns(draft, this.words, this.options, warnings);
    if (header.shape !== 'events' && !draft.gives('from') && this.options.asOf === undefined)
      this.context.report.suggest({ parameter: 'asOf', value: 'DATE' });
    if (skippedLines.length > 0)
      warnings.add(`Left out as totals or titles: ${describeLines(skippedLines)}.`);
    return {
      sheet,
      header,
      records: new RecordReader(header, this.mapping).read(draft.rows, warnings),
    };
  }

  /** Adds the column's own header, if the field's name is not it, and the flag that would settle the fault. */
  private describe(
    error: CellError,
    { header, records, sheet }: SheetTable,
    { row, cells }: SheetRecord,
  ): string {
    const field = (error.column === 'role' ? 'roles' : error.column) as SheetColumn;
    const isFilledAbove =
      error instanceof EmptyCellError &&
      header.columns.includes(field) &&
      !row.cells[header.columns.indexOf(field)] &&
      records[0]?.cells[field] !== undefined;
    const remedy = isFilledAbove
      ? { parameter: 'fillDown', value: toFieldName(field) }
      : error.remedy;
    this.context.report.suggest(remedy);
    const isGap = (column: SheetColumn): boolean =>
      cells[column] === undefined && header.columns.includes(column);
    for (const other of isFilledAbove ? FILLED_DOWN : []) {
      if (
        isGap(other) &&
        records[0]?.cells[other] !== undefined &&
        (other !== 'to' || isGap('from'))
      )
        this.context.report.suggest({ parameter: 'fillDown', value: toFieldName(other) });
    }
    const { matrix } = header;
    const heading =
      header.row.cells[header.columns.indexOf(field)] ??
      (matrix && field === 'roles' ? cells[matrix.field] : undefined);
    const isRenamed =
      heading !== undefined &&
      ![field, toFieldName(field)].map(normalizeName).includes(normalizeName(heading));
    const place = [
      ...(isRenamed ? [`the column ${quote(heading)}`] : []),
      ...(sheet !== undefined && this.options.list !== undefined
        ? [`the sheet ${quote(sheet)}`]
        : []),
    ];
    const lead = isFilledAbove
      ? 'If that means "as above", give'
      : /\. (If|Map) /.test(error.message)
        ? 'Otherwise, give'
        : 'You can give';
    const more = [
      ...(place.length > 0 ? [`This is in ${place.join(' of ')}`] : []),
      ...(remedy ? [`${lead} ${formatRemedy(remedy)}`] : []),
    ];
    return more.reduce(
      (text, sentence) => `${text}${/[.?]$/.test(text) ? '' : '.'} ${sentence}`,
      error.message,
    );
  }
}

function assertLastRowWhole(table: FoundTable | undefined): void {
  const last = table?.draft.rows.at(-1);
  if (table && last && last.cells.length < table.draft.header.cells.length) {
    throw unreadableInputError(
      `Line ${last.line} ends early, so the file seems to be cut short. If it is whole, end it with a line break.`,
    );
  }
}

function* cellsOf(tables: readonly SheetTable[]): Generator<RowCells> {
  for (const { records } of tables) for (const { cells } of records) yield cells;
}

function* dateCells(tables: readonly SheetTable[]): Generator<DateCell> {
  for (const { records } of tables) {
    for (const {
      row,
      cells: { time, from, to },
    } of records) {
      for (const text of [time, from, to]) if (text !== undefined) yield { line: row.line, text };
    }
  }
}
