import { formatRemedy, quote } from '@whocould/domain';
import { CellError } from '../grid/grid';
import type { RowCells } from './columns';
import type { IdMatcher } from './id-matcher';
import type { Mapping } from './table/mapping';
import type { SheetRecord } from './table/read-records';
import { LOOKUP_SEPARATOR, parseNamedAddress, splitLookups } from './wrapped-ids';

const FIELDS = ['user', 'group', 'space'] as const;
type Field = (typeof FIELDS)[number];

const SEPARATOR = /[,;\n、，；]|\s[|/&+]\s|\s(?:and|und|et)\s/;
/** Between emails, even these are clear. */
const EMAIL_SEPARATOR = /[\s,;|/]+/;
const CLEAR_SEPARATOR = /[;；、]/;
/** These make a list only if its parts are known, since names such as "Sales & Marketing" have them too. */
const DOUBTFUL_SEPARATOR = /[,，\n]/;
const EMAIL = /^[^\s@]+@[^\s@]+$/;
/** "Marsh, Cleo" or "van der Berg, Anna Maria", but not two full names. */
const SURNAME_FIRST = /^((\p{Ll}+ )*\p{Lu}[^\s,]*, ?\p{Lu}[^,\n]*|[^,\n]+, ?\p{Lu}[^\s,]*)$/u;
const DIRECTORY_NAME = /^(cn|uid|ou)=/i;
const MAX_COMBINATIONS = 10_000;

/** Makes a row for each of several users, groups or spaces in one cell. */
export class CellSplitter {
  /** Each field's values that stand alone in some row. */
  private readonly singles = {
    user: new Set<string>(),
    group: new Set<string>(),
    space: new Set<string>(),
  };
  private readonly warned = new Set<string>();

  constructor(
    records: readonly SheetRecord[],
    private readonly mapping: Mapping,
    private readonly ids: IdMatcher,
    private readonly warnings: Set<string>,
  ) {
    for (const { cells } of records) {
      for (const field of FIELDS) this.singles[field].add(cells[field] ?? '');
    }
  }

  split(cells: RowCells): RowCells[] {
    let rows = [cells];
    for (const field of FIELDS) {
      const text = cells[field];
      if (text === undefined || !(SEPARATOR.test(text) || hasSeveralEmails(text))) continue;
      const parts = this.splitCell(field, text);
      if (parts.length < 2) continue;
      const label = {
        user: cells.name ?? cells.email,
        group: cells.group_name,
        space: cells.space_name,
      }[field];
      if (label !== undefined)
        throw new CellError(
          field,
          `has several values, so ${quote(label)} cannot be the name or email of each. Give each its own row`,
          { parameter: 'keepWhole', value: field },
        );
      if (rows.length * parts.length > MAX_COMBINATIONS)
        throw new CellError(field, `makes more than ${MAX_COMBINATIONS} rows of this one`);
      rows = rows.flatMap((row) => parts.map((part) => ({ ...row, [field]: part })));
      this.warnOnce(
        `split ${field}`,
        `A cell such as ${quote(text)} was read as several ${field}s. If it is one, give --keep-whole ${field}.`,
      );
    }
    return rows;
  }

  private splitCell(field: Field, text: string): string[] {
    const by = (separator: RegExp): string[] =>
      text
        .split(separator)
        .map((part) => part.trim())
        .filter(Boolean);
    const { split, keepWhole } = this.mapping;
    const isWhole =
      !split.includes(field) &&
      (keepWhole.includes(field) || DIRECTORY_NAME.test(text) || this.ids.isOnRecord(field, text));
    if (isWhole) return [text];
    if (text.includes(LOOKUP_SEPARATOR)) return splitLookups(text);
    if (by(EMAIL_SEPARATOR).every((part) => EMAIL.test(part))) return by(EMAIL_SEPARATOR);
    if (split.includes(field))
      return by(
        CLEAR_SEPARATOR.test(text)
          ? /[;；、\n]/
          : DOUBTFUL_SEPARATOR.test(text)
            ? DOUBTFUL_SEPARATOR
            : SEPARATOR,
      );
    const parts = by(SEPARATOR);
    if (parts.length < 2) return [text];
    if (parts.every((part) => EMAIL.test(part) || parseNamedAddress(part))) return parts;
    if (CLEAR_SEPARATOR.test(text)) return by(/[;；、\n]/);
    const isKnown = (part: string): boolean =>
      this.singles[field].has(part) || this.ids.isOnRecord(field, part);
    if (field === 'user' && parts.every(isKnown)) return parts;
    const mayBePeople =
      field === 'user' && (parts.some(isKnown) || parts.every((part) => part.includes(' ')));
    if (!DOUBTFUL_SEPARATOR.test(text) && !mayBePeople) return [text];
    if (DOUBTFUL_SEPARATOR.test(text) && by(DOUBTFUL_SEPARATOR).every(isKnown))
      return by(DOUBTFUL_SEPARATOR);
    if (field === 'user' && SURNAME_FIRST.test(text)) {
      this.warnOnce(
        'surname',
        `A cell such as ${quote(text)} was read as one person, surname first. If it is two, give --split user.`,
      );
      return [text];
    }
    const whole = formatRemedy({ parameter: 'keepWhole', value: field });
    throw new CellError(
      field,
      `is ${quote(text)}, which may be several ${field}s. If it is one, give ${whole}`,
      { parameter: 'split', value: field },
    );
  }

  private warnOnce(key: string, warning: string): void {
    if (!this.warned.has(key)) this.warnings.add(warning);
    this.warned.add(key);
  }
}

function hasSeveralEmails(text: string): boolean {
  return text.indexOf('@') !== text.lastIndexOf('@');
}
