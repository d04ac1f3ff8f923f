import { formatList, invalidParameterError, quote } from '@whocould/domain';
import { type GridRow, normalizeName, unreadableInputError } from '../grid/grid';
import { toColumnKey } from '../sheets/table/mapping';
import { toWords } from '../sheets/table/synonyms';

/** The headers of each field. Where a roster has two of them, the earlier one here is read. */
const HEADERS = {
  user: toWords(
    'user UserID UserName Login Account AccountID UPN Benutzer EmployeeID EmployeeNumber StaffID Personalnummer Matricule ID',
  ),
  email: toWords(
    'WorkEmail BusinessEmail email mail EmailAddress EMailAdresse Courriel メール 邮箱',
  ),
  name: toWords('FullName EmployeeName DisplayName name Employee Worker Mitarbeiter Nom 氏名 姓名'),
  first_day:
    toWords(`RehireDate LastHireDate LatestHireDate MostRecentHireDate HireDate DateOfHire DateHired Hired FirstDay
    FirstWorkingDay StartDate EmploymentStartDate JoiningDate JoinDate DateOfJoining OriginalHireDate Wiedereintritt
    Wiedereintrittsdatum Eintrittsdatum Eintritt DateDEmbauche DateDEntrée 入社日 入职日期`),
  last_day:
    toWords(`LastDay LastWorkingDay LastDayWorked LastDayOfWork TerminationDate TermDate DateOfTermination
    LeavingDate LeaveDate DateLeft LeftOn ExitDate SeparationDate EmploymentEndDate EndDate Austrittsdatum Austritt
    DateDeSortie DateDeDépart 退職日 离职日期`),
  status: toWords('EmploymentStatus EmployeeStatus WorkerStatus status Statut'),
};

export type RosterField = keyof typeof HEADERS;
type DayField = 'first_day' | 'last_day';
export type RosterColumns = Partial<Record<RosterField, number>>;

const FIELDS = Object.keys(HEADERS) as RosterField[];

/** Finds a roster's columns by their headers, and by rules of the form HEADER=FIELD. */
export class RosterHeaders {
  private readonly rules: { header: string; field: RosterField }[];

  constructor(map: readonly string[]) {
    this.rules = map.map((rule) => {
      const [, header = '', name = ''] = /^(.+)=([^=]+)$/s.exec(rule) ?? [];
      const field = FIELDS.find((each) => normalizeName(each) === normalizeName(name));
      if (field) return { header: header.trim(), field };
      throw invalidParameterError(
        'map',
        `must be HEADER=FIELD, with ${formatList(FIELDS, 'or')} as the field, unlike ${quote(rule)}`,
      );
    });
  }

  /** Undefined unless the row has every mapped header, a last day, and a way to tell who it is. */
  columnsOf({ cells }: GridRow): RosterColumns | undefined {
    const keys = cells.map(toColumnKey);
    const columns: RosterColumns = {};
    for (const { header, field } of this.rules) {
      const index = /^#\d+$/.test(header)
        ? Number(header.slice(1)) - 1
        : keys.indexOf(toColumnKey(header));
      if (!cells[index]) return undefined;
      columns[field] = index;
    }
    const taken = Object.values(columns);
    for (const field of FIELDS) {
      columns[field] ??= HEADERS[field]
        .map((word) => keys.indexOf(word))
        .find((index) => index >= 0 && !taken.includes(index));
    }
    const hasPerson = (columns.user ?? columns.email ?? columns.name) !== undefined;
    return hasPerson && columns.last_day !== undefined ? columns : undefined;
  }

  /** The columns that may hold a day, best first. HR often fills in only one of several. */
  dayColumns(field: DayField, { cells }: GridRow, columns: RosterColumns): number[] {
    const isMapped = this.rules.some((rule) => rule.field === field);
    const keys = cells.map(toColumnKey);
    const others = (isMapped ? [] : HEADERS[field])
      .map((word) => keys.indexOf(word))
      .filter((index) => index >= 0 && !Object.values(columns).includes(index));
    return [columns[field] ?? [], others].flat();
  }

  notFoundError(rows: readonly GridRow[]): Error {
    const widest = rows.reduce<GridRow | undefined>(
      (best, row) => (row.cells.length > (best?.cells.length ?? 0) ? row : best),
      undefined,
    );
    const found = (widest?.cells ?? []).filter(Boolean).slice(0, 30).map(quote);
    const mapped = this.rules.map(({ header }) => quote(header));
    return unreadableInputError(
      `A roster needs a column for the last day, and one for the user id, email or name${mapped.length > 0 ? `, and this one must have ${formatList(mapped, 'and')}` : ''}. ` +
        `The columns found are ${formatList(found, 'and') || 'none'}. Name them with --map HEADER=last_day and --map HEADER=email, or with user or name as the field.`,
    );
  }
}
