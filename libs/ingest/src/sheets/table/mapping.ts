import {
  didYouMean,
  findSimilarNames,
  foldCase,
  formatList,
  getOrAdd,
  invalidParameterError,
  quote,
} from '@whocould/domain';
import { normalizeName } from '../../grid/grid';
import { LIMITS } from '../../limits';
import {
  FIELDS,
  findBasicColumn,
  type Matrix,
  MATRIX_FIELDS,
  type RowCells,
  type SheetColumn,
  toFieldName,
} from '../columns';
import type { MappingOptions } from '../options';

/** As the target of `--map-value`, leaves the row out. */
export const SKIP = 'skip';

const SPLIT_FIELDS = ['user', 'group', 'space'] as const;
const ROW_CHOICES = ['read', SKIP] as const;

type RowChoice = (typeof ROW_CHOICES)[number];

interface ColumnRule {
  readonly header: string;
  /** Null for a column to ignore. */
  readonly field: SheetColumn | null;
}

/** The user's instructions for reading a table, parsed and checked. */
export class Mapping {
  readonly constants: RowCells = {};
  readonly fillDown: readonly SheetColumn[];
  readonly split: readonly SheetColumn[];
  readonly keepWhole: readonly SheetColumn[];
  readonly matrix: Matrix['field'] | undefined;
  readonly hiddenRows: RowChoice | undefined;
  readonly struckRows: RowChoice | undefined;
  private readonly columns = new Map<string, ColumnRule>();
  private readonly values = new Map<SheetColumn, Map<string, string>>();

  /** Of two rules about the same thing the later counts, so that flags override a saved mapping. */
  constructor(options: MappingOptions) {
    const { map = [], mapValue = [], set = [], ignoreColumn = [] } = options;
    if (map.length + mapValue.length + set.length + ignoreColumn.length > LIMITS.mappingRules)
      throw invalidParameterError(
        'map',
        `and its kin may give ${LIMITS.mappingRules} rules in all`,
      );
    for (const rule of map) {
      const [header = '', field = ''] = parseRule('map', rule, /^(.+)=([^=]+)$/s, 'HEADER=FIELD');
      this.columns.set(toColumnKey(header), { header, field: parseField('map', field) });
    }
    for (const header of ignoreColumn)
      this.columns.set(toColumnKey(header), { header, field: null });
    for (const rule of mapValue) {
      const [field = '', text = '', value = ''] = parseRule(
        'mapValue',
        rule,
        /^([^:]+):(.+)=([^=]*)$/s,
        'FIELD:TEXT=VALUE',
      );
      getOrAdd(this.values, parseField('mapValue', field), () => new Map<string, string>()).set(
        foldCase(text),
        value,
      );
    }
    for (const rule of set) {
      const [field = '', value] = parseRule('set', rule, /^([^=]+)=(.*\S.*)$/s, 'FIELD=VALUE');
      this.constants[parseField('set', field)] = value;
    }
    this.fillDown = (options.fillDown ?? []).map((field) => parseField('fillDown', field));
    this.split = (options.split ?? []).map((field) => parseField('split', field, SPLIT_FIELDS));
    this.keepWhole = (options.keepWhole ?? []).map((field) =>
      parseField('keepWhole', field, SPLIT_FIELDS),
    );
    this.matrix =
      options.matrix === undefined
        ? undefined
        : parseField('matrix', options.matrix, MATRIX_FIELDS);
    this.hiddenRows = parseRowChoice('hiddenRows', options.hiddenRows);
    this.struckRows = parseRowChoice('struckRows', options.struckRows);
  }

  /** The field that the user gave a column, or null if they ignore it. */
  fieldOf(header: string, index: number): SheetColumn | null | undefined {
    if (this.columns.size === 0) return undefined;
    return (this.columns.get(`#${index + 1}`) ?? this.columns.get(toColumnKey(header)))?.field;
  }

  valueOf(field: SheetColumn, text: string): string | undefined {
    return this.values.get(field)?.get(foldCase(text));
  }

  /** The headers that rules name and that none of these header rows has. */
  findUnusedHeaders(rows: readonly (readonly string[])[]): string[] {
    const keys = new Set(rows.flat().map(toColumnKey));
    return [...this.columns]
      .filter(([key]) => !keys.has(key) && !/^#\d+$/.test(key))
      .map(([, { header }]) => header);
  }
}

/** What flags call each column: its header or, if that is empty or not unique, its number. */
export function nameColumns(headers: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const key of headers.map(toColumnKey)) counts.set(key, (counts.get(key) ?? 0) + 1);
  return headers.map((header, index) =>
    /^[^\r\n#-][^\r\n]{0,200}$/.test(header) && counts.get(toColumnKey(header)) === 1
      ? header
      : `#${index + 1}`,
  );
}

export function toColumnKey(header: string): string {
  return /^#\d+$/.test(header) ? header : normalizeName(header) || header;
}

function parseRule(parameter: string, rule: string, pattern: RegExp, form: string): string[] {
  const parts = pattern.exec(rule)?.slice(1);
  if (!parts)
    throw invalidParameterError(parameter, `must have the form ${form}, unlike ${quote(rule)}`);
  return parts.map((part) => part.trim());
}

function parseField(parameter: string, text: string): SheetColumn;
function parseField<Field extends SheetColumn>(
  parameter: string,
  text: string,
  allowed: readonly Field[],
): Field;
function parseField(parameter: string, text: string, allowed = FIELDS): SheetColumn {
  const name = normalizeName(text);
  const field = FIELDS.find((each) => normalizeName(each) === name) ?? findBasicColumn(name);
  if (field && allowed.includes(field)) return field;
  const names = allowed.map(toFieldName);
  const hint = didYouMean(findSimilarNames(text, names)) || ` It takes ${formatList(names, 'or')}.`;
  throw invalidParameterError(parameter, `cannot take the field ${quote(text)}.${hint}`);
}

function parseRowChoice(parameter: string, text: string | undefined): RowChoice | undefined {
  const choice = ROW_CHOICES.find((each) => each === text);
  if (text !== undefined && !choice) throw invalidParameterError(parameter, 'must be read or skip');
  return choice;
}
