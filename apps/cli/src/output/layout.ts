export type OutputCell = string | number | boolean | null | undefined | readonly string[];
/** Cells by their column's name. */
export type OutputRow = Record<string, OutputCell>;

export interface TableSpec<Page> {
  /** Declared separately from the rows, so that an empty answer still has a header. */
  readonly columns: (page: Page) => readonly string[];
  readonly rows: (page: Page) => OutputRow[];
}

/** How one kind of answer is shown. JSON needs no layout. */
export interface Layout<Page> {
  /** For programs and spreadsheets: no list is shortened. */
  readonly csv: TableSpec<Page>;
  /** The table for the terminal. Without it, only the opening and closing lines are printed. */
  readonly table?: TableSpec<Page>;
  readonly opening: (page: Page) => string[];
  readonly closing?: (page: Page, rows: number) => string[];
  /** Warnings to print on standard error with CSV output, in addition to the answer's caveats. */
  readonly warnings?: (page: Page) => string[];
}

/** Defines a table from space-separated column names. Other fields of a row are ignored. */
export function defineTable<Page>(
  columns: string,
  rows: (page: Page) => OutputRow[],
): TableSpec<Page> {
  return { columns: () => columns.split(' '), rows };
}

/** With `--shares`, CSV gains the columns that tell a share's row from a space's. */
export function withShareColumns<Page>(
  layout: Layout<Page>,
  shares: string | undefined,
): Layout<Page> {
  if (shares !== 'true') return layout;
  const columns = (page: Page): string[] => [
    ...layout.csv.columns(page),
    'resource',
    'resourceName',
  ];
  return { ...layout, csv: { ...layout.csv, columns } };
}
