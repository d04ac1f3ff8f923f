/** A parameter that settles a refused import. A value in capitals, such as ROLE, is the user's to fill in. */
export interface Remedy {
  readonly parameter: string;
  readonly value: string;
}

/** How a spreadsheet's table was read, with its first rows. */
export interface TablePreview {
  readonly file?: string;
  readonly sheet?: string;
  /** The line of the header. */
  readonly line: number;
  readonly columns: readonly {
    readonly header: string;
    /** What to call the column in `map` and `ignoreColumn`: its header, or its number as `#3`. */
    readonly key: string;
    /** Null for a column that is not read, and `matrix` for one of a matrix. */
    readonly field: string | null;
  }[];
  readonly rows: readonly { readonly line: number; readonly cells: readonly string[] }[];
}

/** `ignoreColumn` becomes `--ignore-column`. The result is safe to paste into a POSIX shell. */
export function formatRemedy({ parameter, value }: Remedy): string {
  const flag = parameter.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `--${flag} ${quoteForShell(value)}`;
}

export function quoteForShell(text: string): string {
  return /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** The parameters of a spreadsheet's mapping that may be given several times. */
export const MAPPING_RULES = [
  'map',
  'mapValue',
  'set',
  'ignoreColumn',
  'fillDown',
  'split',
  'keepWhole',
] as const;

export type MappingRules = Partial<Record<(typeof MAPPING_RULES)[number], readonly string[]>>;
