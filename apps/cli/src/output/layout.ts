export type Cell = string | number | boolean | null | undefined | readonly string[];
/** Cells by their column's name. */
export type Row = Record<string, Cell>;

export interface Sheet<Page> {
  /** Given, so that an empty answer has its header too. */
  readonly columns: (page: Page) => readonly string[];
  readonly rows: (page: Page) => Row[];
}

/** How one kind of answer is shown. JSON needs no layout. */
export interface Layout<Page> {
  /** For programs and spreadsheets: no list is shortened. */
  readonly csv: Sheet<Page>;
  /** For people. Without it, the answer is only its opening. */
  readonly table?: Sheet<Page>;
  readonly opening: (page: Page) => string[];
  readonly closing?: (page: Page, rows: number) => string[];
  /** What CSV must not leave unsaid, besides the answer's caveats. */
  readonly warnings?: (page: Page) => string[];
}

/** Columns that are fixed. Rows may have more fields than these. */
export function sheet<Page>(columns: string, rows: (page: Page) => Row[]): Sheet<Page> {
  return { columns: () => columns.split(' '), rows };
}
