import { editDistance, formatRemedy, quote, type Remedy } from '@whocould/domain';
import { normalizeName } from '../../grid/grid';
import { DATE_ORDERS, parseDate } from '../../grid/parse-date';
import { COLUMNS_BY_KIND, type SheetColumn, toFieldName } from '../columns';
import { findEndingMark, findLockTest } from './header-hints';
import { nameColumns } from './mapping';
import {
  APP_HEADERS,
  HARMLESS_HEADERS,
  isKnownHeader,
  MEANING_HEADERS,
  SPACE_STAND_INS,
} from './synonyms';
import { isFilled, type TableDraft } from './table-draft';
import {
  findChange,
  findHolderType,
  findLevel,
  findMark,
  findStatus,
  meansNoEnd,
} from './value-words';

/** A reason not to read a table as it is, with the parameters that are likeliest to settle it. */
export interface Doubt {
  readonly message: string;
  readonly remedies: readonly Remedy[];
}

/** These match parts of normalised headers. */
const END_HINT =
  /(?<!att|fri|cal|v|s|l)end(?!or)|until|expir|revo[kc]|remov|terminat|last(working|valid)?(day|date)|leav|left|exit|offboard|deactiv|disabled|delet|ablauf|austritt|entzug|entzogen|befristet|sortie|échéance|終了|期限|退職|到期|失效|截止|离职/;
const OTHER_DATE_HINT =
  /log(in|on|ged)|signin|last(seen|use|access|activ|visit|chang|sync)|creat|modif|updat|review|certif|export|extract|report|snapshot|password|birth|hire|request|approv|anmeldung|geändert|erstellt|geburt|connexion|créé|ログイン|更新|作成|登录|创建/;
const DURATION_HINT =
  /^(access)?(duration|validfor|validity|dauer|laufzeit|durée|期間|有效期)|^(days|hours|months)$/;
/** What turns "Role" into "Role 2" or "Additional roles". */
const CONTINUATION = /^(additional|second(ary)?|other|extra|further|weitere|autres?)|s?\d*$/g;
const OTHER_HOLDER_HINT =
  /^(space|site|co)?(owners?|deput(y|ies)|delegates?)$|^(besitzer|eigentümer|stellvertreter|propriétaires?|suppléants?|所有者)$/;
const NOTE_HINT = /comment|note|remark|kommentar|bemerkung|備考|备注/;
/** These match free text. */
const END_PHRASE =
  /\b(until|till|expir\w*|ends?|ended|removed|revoked|left|bis|jusqu\w*)\b.{0,30}\d{2}|\d{2}.{0,10}まで/i;
const DATE_RANGE = /\d[-/.]\d+[-/.]\d+\s*([-–—~～]|to|bis|au|至)\s*(\d+[-/.]\d|$|\p{L})/u;
const APP_PHRASE = /\b(app.(share|only|level)|(single|shared|one).app)/i;
const DECISION_HINT = /decision|review|recommend|outcome|entscheidung|décision/;

/** Judges the unread columns by their headers and their values. Those without a doubt are harmless. */
export class ColumnJudge {
  private readonly keys: readonly string[];
  /** The fields that earlier doubts have proposed a column for. */
  private readonly proposed = new Set<SheetColumn>();

  constructor(private readonly draft: TableDraft) {
    this.keys = nameColumns(draft.header.cells);
  }

  judge(index: number): Doubt | undefined {
    const doubt = this.judgeSpelling(index);
    if (doubt || this.draft.valuesOf(index).length === 0) return doubt;
    if (this.draft.kind === 'events') return this.judgeDates(index) ?? this.judgeHolderType(index);
    return (
      this.judgeDates(index) ??
      this.judgeStatus(index) ??
      this.judgeHolderType(index) ??
      this.judgeScope(index) ??
      this.judgeContinuation(index) ??
      this.judgeOtherHolder(index) ??
      this.judgeMatrixColumn(index)
    );
  }

  propose(index: number, field: SheetColumn): Remedy {
    this.proposed.add(field);
    return { parameter: 'map', value: `${this.keys[index] ?? ''}=${toFieldName(field)}` };
  }

  ignore(index: number): Remedy {
    return { parameter: 'ignoreColumn', value: this.keys[index] ?? '' };
  }

  lacks(field: SheetColumn): boolean {
    return !this.draft.gives(field) && !this.proposed.has(field);
  }

  private doubt(index: number, what: string, field?: SheetColumn, ...more: Remedy[]): Doubt {
    const column = `The column ${quote(this.keys[index] ?? '')} ${what}`;
    const ignore = this.ignore(index);
    if (
      field === undefined ||
      !this.lacks(field) ||
      !COLUMNS_BY_KIND[this.draft.kind ?? 'grants'].includes(field)
    )
      return {
        message: `${column} If it does not matter, give ${formatRemedy(ignore)}.`,
        remedies: [ignore],
      };
    const remedies = [this.propose(index, field), ...more];
    const flags = remedies.map(formatRemedy).join(' ');
    return {
      message: `${column} Read it with ${flags}, or leave it out with ${formatRemedy(ignore)}.`,
      remedies,
    };
  }

  private judgeSpelling(index: number): Doubt | undefined {
    const { names, kind = 'grants' } = this.draft;
    const name = names[index] ?? '';
    if (name === '' || isKnownHeader(name) || HARMLESS_HEADERS.includes(name)) return undefined;
    const meant = COLUMNS_BY_KIND[kind].find(
      (column) =>
        isKnownHeader(normalizeName(column)) &&
        (kind === 'events' ||
          !['status', 'space_name', 'group_name', 'via_group'].includes(column)) &&
        this.lacks(column) &&
        isTypo(name, normalizeName(column)),
    );
    return meant && this.doubt(index, `is not known. Did you mean ${meant}?`, meant);
  }

  private judgeDates(index: number): Doubt | undefined {
    const name = this.draft.names[index] ?? '';
    const values = this.draft.valuesOf(index);
    const isEnd =
      MEANING_HEADERS.to?.includes(name) === true ||
      (END_HINT.test(name) && !/review|password/.test(name));
    if (DURATION_HINT.test(name) && this.lacks('to') && !values.some((text) => isDate(text, true)))
      return this.doubt(
        index,
        'seems to say how long access lasts. Add a column with the last day.',
      );
    const inText =
      this.lacks('to') && values.find((text) => END_PHRASE.test(text) || DATE_RANGE.test(text));
    if (inText && !isDate(inText, false))
      return this.doubt(
        index,
        `has ${quote(inText)}, which may say when access ends. Give the dates columns of their own.`,
      );
    const dates = values.filter((text) => isDate(text, isEnd || /dat[eu]/.test(name)));
    const [example] = dates;
    if (example === undefined) return undefined;
    const what = `holds dates, such as ${quote(example)}`;
    if (isEnd) return this.doubt(index, `${what}, that may end access.`, 'to');
    if (this.draft.kind === 'events') return undefined;
    const isMostlyDates = 2 * dates.length >= values.filter((text) => !meansNoEnd(text)).length;
    if (OTHER_DATE_HINT.test(name) || HARMLESS_HEADERS.includes(name) || !isMostlyDates)
      return undefined;
    const hasGaps = values.some(meansNoEnd) || this.draft.rows.some((row) => !isFilled(row, index));
    if (this.lacks('from') && !(hasGaps && this.lacks('to')))
      return this.doubt(index, `${what}, and no column says when access began.`, 'from');
    return this.lacks('to')
      ? this.doubt(index, `${what}, and no column says when access ends.`, 'to')
      : undefined;
  }

  private judgeStatus(index: number): Doubt | undefined {
    const { draft } = this;
    const name = draft.names[index] ?? '';
    const values = draft.valuesOf(index);
    const isLocked = findLockTest(name);
    if (isLocked && values.every((text) => /^-?\d+$/.test(text)))
      return this.judgeMarks(index, (text) => isLocked(Number(text)));
    if (values.every(findMark)) {
      const ending = findEndingMark(name) ?? (isLocked && 'yes');
      if (
        (ending === 'no' || MEANING_HEADERS.status?.includes(name)) &&
        draft.hasOnlyTicksAndGaps(index)
      )
        return this.doubt(
          index,
          'ticks some rows, so the others may give no access. Fill in the others with no.',
        );
      return this.judgeMarks(index, (text) => findMark(text) === ending);
    }
    if (HARMLESS_HEADERS.includes(name) && !NOTE_HINT.test(name)) return undefined;
    const example = this.findUnendedValue(index, new Set(values.filter(isNegative)));
    if (example === undefined) return undefined;
    if (DECISION_HINT.test(name))
      return this.doubt(
        index,
        `has the decision ${quote(example)}, which does not say whether access has ended.`,
      );
    const field = values.every(findStatus) || !findChange(example) ? 'status' : 'change';
    const what = `has ${quote(example)}, so not every row may give access.`;
    return this.doubt(index, what, NOTE_HINT.test(name) ? undefined : field);
  }

  private judgeMarks(index: number, meansOver: (text: string) => boolean): Doubt | undefined {
    const values = this.draft.valuesOf(index);
    if (this.findUnendedValue(index, new Set(values.filter(meansOver))) === undefined)
      return undefined;
    const meanings = values.map((text) => ({
      parameter: 'mapValue',
      value: `status:${text}=${meansOver(text) ? 'ended' : 'active'}`,
    }));
    return this.doubt(index, 'marks rows whose access may be over.', 'status', ...meanings);
  }

  /** The first of these values in a row that no column which is read already shows to be over. */
  private findUnendedValue(index: number, values: ReadonlySet<string>): string | undefined {
    if (values.size === 0) return undefined;
    const { rows, columns } = this.draft;
    const [status = -1, change = -1, to = -1] = (['status', 'change', 'to'] as const).map((field) =>
      columns.indexOf(field),
    );
    return rows.find(
      (row) =>
        values.has(row.cells[index] ?? '') &&
        findStatus(row.cells[status] ?? '') !== 'ended' &&
        findChange(row.cells[change] ?? '') !== 'remove' &&
        (findStatus(row.cells[index] ?? '') === 'unsure' ||
          !isFilled(row, to) ||
          meansNoEnd(row.cells[to] ?? '')),
    )?.cells[index];
  }

  private judgeHolderType(index: number): Doubt | undefined {
    const { draft } = this;
    if (
      draft.has('holder_type') ||
      draft.has('via_group') ||
      (draft.has('group') && draft.kind === 'grants')
    )
      return undefined;
    const values = draft.valuesOf(index);
    if (draft.names[index] === 'isgroup' && values.some((text) => findMark(text) === 'yes')) {
      const meanings = values.map((text) => ({
        parameter: 'mapValue',
        value: `holder_type:${text}=${findMark(text) === 'yes' ? 'group' : 'user'}`,
      }));
      return this.doubt(index, 'marks some rows as groups.', 'holder_type', ...meanings);
    }
    return values.every(findHolderType) && values.some((text) => findHolderType(text) === 'group')
      ? this.doubt(index, 'seems to say whether a row is about a user or a group.', 'holder_type')
      : undefined;
  }

  private judgeScope(index: number): Doubt | undefined {
    const { draft } = this;
    const name = draft.names[index] ?? '';
    const spaceHeader = draft.names[draft.columns.indexOf('space')] ?? '';
    if (draft.kind !== 'grants' || draft.has('level') || SPACE_STAND_INS.includes(spaceHeader))
      return undefined;
    const values = draft.valuesOf(index);
    // "Shared" alone is more likely the type of the space.
    const isLevel =
      values.some((text) => APP_PHRASE.test(text)) ||
      (values.every(findLevel) &&
        values.some((text) => findLevel(text) === 'app') &&
        (/level|scope/.test(name) || values.some((text) => normalizeName(text) !== 'shared')));
    if (isLevel)
      return this.doubt(
        index,
        'seems to say whether a role is on one app or the whole space.',
        'level',
      );
    return APP_HEADERS.includes(name)
      ? this.doubt(
          index,
          'names single apps, but this table gives roles on whole spaces. Give shares as share.granted events.',
        )
      : undefined;
  }

  private judgeContinuation(index: number): Doubt | undefined {
    const { names, columns } = this.draft;
    const stemOf = (column: number): string => (names[column] ?? '').replace(CONTINUATION, '');
    const stem = stemOf(index);
    const field = (['user', 'group', 'space', 'roles'] as const).find(
      (each) => stem !== '' && stemOf(columns.indexOf(each)) === stem,
    );
    if (!field) return undefined;
    const first = quote(this.keys[columns.indexOf(field)] ?? '');
    return this.doubt(
      index,
      `seems to name more ${toFieldName(field)}s. Move them into ${first}, separated by semicolons.`,
    );
  }

  private judgeOtherHolder(index: number): Doubt | undefined {
    const { kind, matrix, names } = this.draft;
    if (kind !== 'grants' || matrix || !OTHER_HOLDER_HINT.test(names[index] ?? ''))
      return undefined;
    const [example = ''] = this.draft.valuesOf(index);
    return this.doubt(
      index,
      `has ${quote(example)}, and seems to name more people with access. Give each a row with a role.`,
    );
  }

  private judgeMatrixColumn(index: number): Doubt | undefined {
    const { matrix, names } = this.draft;
    const name = names[index] ?? '';
    if (
      !matrix ||
      (matrix.field === 'roles' && !matrix.holdsUsers && !this.draft.hasOnly(index, findMark)) ||
      isKnownHeader(name) ||
      HARMLESS_HEADERS.includes(name)
    )
      return undefined;
    const [example = ''] = this.draft.valuesOf(index);
    const flag = formatRemedy({ parameter: 'matrix', value: toFieldName(matrix.field) });
    return this.doubt(
      index,
      `has ${quote(example)}, and may belong to the matrix. If it is one more ${toFieldName(matrix.field)}, give ${flag}.`,
    );
  }
}

/** A word such as "Revoked" or "delete", or a short phrase such as "Access revoked". */
function isNegative(text: string): boolean {
  if (findChange(text) === 'remove' || (findStatus(text) ?? 'active') !== 'active') return true;
  const words = text.split(/[\s(),:-]+/, 6);
  return (
    /\bno longer\b|^not active/i.test(text) ||
    (words.length < 6 && words.some((word) => findStatus(word) === 'ended'))
  );
}

/** A bare number counts only under a header that suggests a date, since it is more often an id. */
function isDate(text: string, mayBeNumber: boolean): boolean {
  if (!mayBeNumber && /^[\d]+([.,]\d+)?$/.test(text) && !/^20\d{6}$/.test(text)) return false;
  return DATE_ORDERS.some((order) => parseDate(text, order));
}

function isTypo(header: string, column: string): boolean {
  const isShuffled = header.split('').sort().join('') === column.split('').sort().join('');
  if (column.length < 4)
    return (
      isShuffled ||
      (header.length > 2 && header.startsWith(column) && editDistance(header, column) === 1)
    );
  return isShuffled || editDistance(header, column) <= (column.length > 5 ? 2 : 1);
}
