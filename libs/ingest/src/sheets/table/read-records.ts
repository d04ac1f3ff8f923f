import { formatCount, formatList, getOrAdd, LedgerError, quote } from '@whocould/domain';
import { describeCellError, isDitto, isEmptyValue, isRoundedNumber } from '../../grid/cell-text';
import { CellError, type GridRow, normalizeName } from '../../grid/grid';
import { LIMITS } from '../../limits';
import {
  type Matrix,
  type RowCells,
  type SheetColumn,
  type SheetHeader,
  toFieldName,
} from '../columns';
import { splitList } from '../vocabulary';
import { findEndingMark } from './header-hints';
import { type Mapping, SKIP } from './mapping';
import { MEANING_HEADERS } from './synonyms';
import { findHolderType, findLevel, findMark, isDirect } from './value-words';

/** One statement of a table, or the fault of a row. A row of a matrix makes several. */
export interface SheetRecord {
  readonly row: GridRow;
  readonly cells: RowCells;
  readonly error?: CellError;
}

/** Throws `CellError` for a status whose meaning is in doubt. */
type StatusCheck = (text: string) => void;

const ID_COLUMNS: readonly SheetColumn[] = [
  'user',
  'group',
  'subgroup',
  'parent_group',
  'via_group',
  'space',
  'owner',
  'resource',
  'id',
];
const MAX_NAMED_LINES = 5;
const GROUP_HINT = /group|grupp|team|list|verteiler|グループ|组/i;

const NOTES = {
  hiddenRead: (lines: string) =>
    `Read although hidden, since a filter hides rows too: ${lines}. To leave hidden rows out, give --hidden-rows skip.`,
  hiddenSkipped: (lines: string) => `Left out as hidden: ${lines}.`,
  struckRead: (lines: string) => `Read although struck out: ${lines}.`,
  struckSkipped: (lines: string) => `Left out as struck out: ${lines}.`,
  skipped: (lines: string) => `Left out by the mapping: ${lines}.`,
};

/** Turns a table's rows into records, with the mapping applied and the people's shorthand spelled out. */
export class RecordReader {
  /** The text that each column had in the row above, for ditto marks and `--fill-down`. */
  private readonly above: string[] = [];
  private readonly noted = new Map<keyof typeof NOTES, Set<number>>();

  constructor(
    private readonly header: SheetHeader,
    private readonly mapping: Mapping,
  ) {}

  read(rows: readonly GridRow[], warnings: Set<string>): SheetRecord[] {
    const records: SheetRecord[] = [];
    const checkStatus = this.buildStatusCheck(rows);
    for (const row of rows) {
      try {
        for (const cells of this.readRow(row, checkStatus)) records.push({ row, cells });
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        records.push({ row, cells: {}, error });
      }
      if (records.length > LIMITS.sheetRows) throw tooManyRowsError();
    }
    for (const [note, lines] of this.noted) warnings.add(NOTES[note](describeLines([...lines])));
    return records;
  }

  /**
   * An unmapped "yes" is read as active, which is wrong under "Disabled" and a guess under an unknown header.
   * Under "Status", systems differ in whether 0 or 1 is active.
   */
  private buildStatusCheck(rows: readonly GridRow[]): StatusCheck | undefined {
    const { columns, shape, row } = this.header;
    const index = columns.indexOf('status');
    if (index < 0 || shape === 'events') return undefined;
    const name = normalizeName(row.cells[index] ?? '');
    const ending = findEndingMark(name);
    const hasZeros = rows.some(({ cells }) => cells[index] === '0');
    if (ending === 'no' || (MEANING_HEADERS.status?.includes(name) && !hasZeros)) return undefined;
    return (text) => {
      const mark = findMark(text);
      if (!mark || this.mapping.valueOf('status', text) !== undefined) return;
      const guess = ending ? { yes: 'ended', no: 'active' }[mark] : 'STATUS';
      throw new CellError('status', `is ${quote(text)}, which could mean active or ended`, {
        parameter: 'mapValue',
        value: `status:${text}=${guess}`,
      });
    };
  }

  private readRow(row: GridRow, checkStatus: StatusCheck | undefined): RowCells[] {
    const { columns, matrix } = this.header;
    const texts = this.fillFromAbove(row);
    if (row.isHidden) {
      const { hiddenRows } = this.mapping;
      if (hiddenRows === SKIP) return this.leaveOut('hiddenSkipped', row);
      if (!hiddenRows) this.note('hiddenRead', row);
    }
    if (
      row.struck &&
      this.isStruckOut(
        row,
        columns.flatMap((column, index) => (column ? index : [])),
      )
    )
      return [];
    if (row.cells.slice(columns.length).some(Boolean))
      throw new CellError(
        '',
        'The row has more cells than the header. Is there a separator in a value without quotes?',
      );

    const cells: RowCells = {};
    columns.forEach((column, index) => {
      const text = texts[index] ?? '';
      if (column && text !== '') cells[column] = text;
    });
    return (matrix ? this.spread(row, texts, cells, matrix) : [cells]).flatMap((each) => {
      const mapped = this.applyMapping(each);
      if (!mapped) return this.leaveOut('skipped', row);
      checkStatus?.(each.status ?? '');
      return this.header.shape === 'events' ? mapped : this.settleHolder(mapped);
    });
  }

  private fillFromAbove(row: GridRow): string[] {
    const { columns } = this.header;
    const isAboutGroup =
      this.header.shape === 'grants' && Boolean(row.cells[columns.indexOf('group')]);
    const isAboutUser =
      this.header.shape === 'grants' && Boolean(row.cells[columns.indexOf('user')]);
    return columns.map((column, index) => {
      const text = row.cells[index] ?? '';
      const isOtherHolder =
        (column === 'user' && isAboutGroup) || (column === 'group' && isAboutUser);
      // Beside a start of its own, an empty end is open.
      const isOpenEnd =
        column === 'to' &&
        this.mapping.fillDown.includes('from') &&
        Boolean(row.cells[columns.indexOf('from')]);
      const isRepeat =
        text === ''
          ? column !== undefined &&
            !isOtherHolder &&
            !isOpenEnd &&
            this.mapping.fillDown.includes(column)
          : isDitto(text);
      return (this.above[index] = isRepeat ? (this.above[index] ?? text) : text);
    });
  }

  /** A line through a row may mean "ended", "wrong" or "checked", so the user must say what to do. */
  private isStruckOut(row: GridRow, indexes: readonly number[]): boolean {
    const struck = indexes.filter((index) => row.struck?.[index]);
    const [first] = struck;
    if (first === undefined) return false;
    if (this.mapping.struckRows === 'read') {
      this.note('struckRead', row);
      return false;
    }
    const field = (index: number): SheetColumn => this.header.columns[index] ?? 'roles';
    const isWhole = struck.some(
      (index) =>
        row.struck?.[index] === 'whole' &&
        ['user', 'group', 'space', 'roles', 'name'].includes(field(index)),
    );
    if (isWhole && this.mapping.struckRows === SKIP) {
      this.note('struckSkipped', row);
      return true;
    }
    const name = toFieldName(field(first));
    if (!isWhole)
      throw new CellError(
        name,
        'has text that is struck out, in a row that is not. Delete that text, or read it with --struck-rows read',
      );
    throw new CellError(
      name,
      'is struck out, which may mean that the access has ended. If so, give the row its end and --struck-rows read',
      {
        parameter: 'struckRows',
        value: SKIP,
      },
    );
  }

  private spread(
    row: GridRow,
    texts: readonly string[],
    cells: RowCells,
    { field, indexes, holdsUsers }: Matrix,
  ): RowCells[] {
    return indexes.flatMap((index) => {
      const source = row.mergedWith?.[index] ?? index;
      const text = texts[source] ?? '';
      const mark = this.mapping.valueOf('roles', text) === undefined ? findMark(text) : undefined;
      if (isEmptyValue(text) || mark === 'no' || this.isStruckOut(row, [source])) return [];
      const header = this.header.row.cells[index] ?? '';
      if (holdsUsers) return { ...cells, roles: header, user: text };
      const holdsRoles = field !== 'roles' && this.header.shape === 'grants';
      if (!mark && !holdsRoles)
        throw new CellError(
          header,
          `is ${quote(text)}, which is neither a mark such as x nor empty`,
        );
      if (mark && holdsRoles && (cells.roles ?? this.mapping.constants.roles) === undefined)
        throw new CellError(header, `is ${quote(text)}, which names no role`, {
          parameter: 'set',
          value: 'role=ROLE',
        });
      return { ...cells, ...(!mark && { roles: text }), [field]: header };
    });
  }

  /** Undefined for a row that a value's mapping leaves out. */
  private applyMapping(given: RowCells): RowCells | undefined {
    const cells: RowCells = {};
    for (const [column, written] of Object.entries(given) as [SheetColumn, string][]) {
      const text = this.mapValue(column, written);
      if (text === undefined) return undefined;
      if (!isEmptyValue(text)) cells[column] = text;
    }
    for (const [column, text] of Object.entries(cells) as [SheetColumn, string][])
      assertIntact(column, text);
    const { constants } = this.mapping;
    const isAboutGroup =
      this.header.shape === 'grants' &&
      cells.user === undefined &&
      (cells.group ?? cells.via_group) !== undefined;
    return { ...constants, ...(isAboutGroup && { user: undefined, licence: undefined }), ...cells };
  }

  private mapValue(column: SheetColumn, text: string): string | undefined {
    const whole = this.mapping.valueOf(column, text);
    if (whole !== undefined) return whole === SKIP ? undefined : whole;
    const isMapped = (part: string): boolean => this.mapping.valueOf(column, part) !== undefined;
    if (column !== 'roles' || !splitList(text).some(isMapped)) return text;
    const parts = splitList(text).map((part) => this.mapping.valueOf(column, part) ?? part);
    const kept = parts.filter((part) => part !== SKIP);
    return kept.length === 0 && parts.length > 0 ? undefined : kept.join(',');
  }

  /** Applies the columns that say whom and what a row is about. */
  private settleHolder(cells: RowCells): RowCells {
    const { level, holder_type: type, via_group: via } = cells;
    if (level !== undefined && findLevel(level) !== 'space') {
      const isApp = findLevel(level) === 'app';
      throw new CellError(
        'level',
        `is ${quote(level)}, which ${isApp ? 'means one app' : 'is not known to mean the whole space'}, but this table gives roles on whole spaces. Give shares as share.granted events`,
        { parameter: 'mapValue', value: `level:${level}=${SKIP}` },
      );
    }
    if (via !== undefined && (isDirect(via) || cells.user === undefined)) {
      delete cells.via_group;
      if (!isDirect(via)) cells.group ??= via;
    }
    if (type === undefined) return cells;
    const kind = findHolderType(type);
    if (!kind)
      throw new CellError('holder_type', `is ${quote(type)}, which is neither user nor group`, {
        parameter: 'mapValue',
        value: `holder_type:${type}=${GROUP_HINT.test(type) ? 'group' : 'user'}`,
      });
    const { user, group, name, email } = cells;
    const rest = {
      ...cells,
      user: undefined,
      name: undefined,
      email: undefined,
      licence: undefined,
    };
    if (kind === 'user')
      return user === undefined && this.header.shape === 'grants'
        ? { ...cells, user: group, group: undefined }
        : cells;
    const id = user ?? name ?? email;
    if (this.header.shape !== 'grants') return { ...rest, subgroup: id };
    if (group !== undefined || id === undefined) return rest;
    return { ...rest, group: id, group_name: name === id ? undefined : name };
  }

  private leaveOut(note: keyof typeof NOTES, row: GridRow): [] {
    this.note(note, row);
    return [];
  }

  private note(note: keyof typeof NOTES, { line }: GridRow): void {
    getOrAdd(this.noted, note, () => new Set<number>()).add(line);
  }
}

/** Rejects a value that a spreadsheet program has damaged. */
function assertIntact(column: SheetColumn, text: string): void {
  const fault = describeCellError(text);
  if (fault) throw new CellError(column, fault);
  if (isDitto(text)) throw new CellError(column, `is ${quote(text)}, but there is no row above it`);
  if (ID_COLUMNS.includes(column) && isRoundedNumber(text))
    throw new CellError(
      column,
      `is ${quote(text)}: a spreadsheet has rounded the id. Format the column as text, and enter the ids again`,
    );
}

export function describeLines(lines: readonly number[]): string {
  const named = lines.slice(0, MAX_NAMED_LINES).map(String);
  if (lines.length > named.length)
    named.push(`${(lines.length - named.length).toLocaleString('en')} more`);
  return `${lines.length === 1 ? 'line' : 'lines'} ${formatList(named, 'and')}`;
}

export function tooManyRowsError(): LedgerError {
  return new LedgerError(
    'too-large',
    `A table or a list may hold ${formatCount(LIMITS.sheetRows, 'row')}.`,
  );
}
