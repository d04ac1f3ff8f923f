import { ensureDefined } from '@whocould/domain';
import { type Caveat, caveatMessages, distinctCaveats, toCsvLine } from '@whocould/queries';
import stringWidth from 'string-width';
import type { OutputCell, Layout, TableSpec } from './layout';
import { outputClosed, escapeForTerminal, write, writeLines } from './terminal';

export const OUTPUT_FORMATS = ['table', 'json', 'csv'] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** Prints one page at a time, so that a long listing needs little memory. */
interface Printer<Page> {
  page(page: Page, isFirst: boolean): Promise<void>;
  end(last: Page): Promise<void>;
}

/** Prints every page in the chosen format. Returns the last page. */
export async function printPages<Page extends object>(
  pages: AsyncIterable<Page> | Iterable<Page>,
  layout: Layout<Page>,
  format: OutputFormat = 'table',
): Promise<Page> {
  const printer: Printer<Page> =
    format === 'json' ? jsonPrinter() : (format === 'csv' ? csvPrinter : tablePrinter)(layout);
  let last: Page | undefined;
  for await (const page of pages) {
    await printer.page(page, last === undefined);
    last = mergeCaveats(last, page);
    if (outputClosed.signal.aborted) break;
  }
  await printer.end(ensureDefined(last, 'a page'));
  return ensureDefined(last, 'a page');
}

/** Carries caveats over from earlier pages, since each page has only those about its own items. */
function mergeCaveats<Page extends { caveats?: Caveat[] }>(
  earlier: Page | undefined,
  page: Page,
): Page {
  if (!earlier?.caveats || !page.caveats) return page;
  return { ...page, caveats: distinctCaveats([...earlier.caveats, ...page.caveats]) };
}

export function printJson(value: unknown): Promise<void> {
  return writeLines(jsonLines(value));
}

function jsonLines(value: unknown): string[] {
  return JSON.stringify(value, null, 2).split('\n');
}

function jsonPrinter(): Printer<object & { items?: unknown[] }> {
  let separator = '\n';
  return {
    async page({ items }, isFirst) {
      if (items && isFirst) await write('{\n  "items": [');
      if (!items?.length) return;
      const lines = jsonLines(items).slice(1, -1);
      await write(separator + lines.map((line) => `  ${escapeForTerminal(line)}`).join('\n'));
      separator = ',\n';
    },
    async end({ items, ...rest }) {
      if (items) await write(separator === '\n' ? '],\n' : '\n  ],\n');
      await writeLines(jsonLines(rest).slice(items ? 1 : 0));
    },
  };
}

function csvPrinter<Page extends object>({ csv, warnings }: Layout<Page>): Printer<Page> {
  return {
    page(page, isFirst) {
      const grid = [...(isFirst ? [csv.columns(page)] : []), ...toGrid(csv, page, ';')];
      const safe = process.stdout.isTTY ? grid.map((row) => row.map(escapeForTerminal)) : grid;
      return write(safe.map(toCsvLine).join(''));
    },
    // CSV has no place for caveats, and a deny without them would mislead, so they go to standard error.
    end(last) {
      for (const caveat of [...caveatMessages(last), ...(warnings?.(last) ?? [])])
        console.error(escapeForTerminal(`Warning: ${caveat}`));
      return Promise.resolve();
    },
  };
}

function tablePrinter<Page>({ table, opening, closing }: Layout<Page>): Printer<Page> {
  let widths: number[] = [];
  let count = 0;
  return {
    async page(page, isFirst) {
      if (isFirst) await writeLines(opening(page));
      const rows = table ? toGrid(table, page, ', ').map((row) => row.map(escapeForTerminal)) : [];
      if (!table || rows.length === 0) return;
      const header =
        count === 0
          ? [table.columns(page).map((name) => escapeForTerminal(name.toUpperCase()))]
          : [];
      count += rows.length;
      const grid = [...header, ...rows];
      for (const row of grid)
        widths = row.map((cell, column) => Math.max(widths[column] ?? 0, stringWidth(cell)));
      const padded = (cell: string, column: number): string =>
        cell + ' '.repeat((widths[column] ?? 0) - stringWidth(cell));
      await writeLines([
        ...header.map(() => ''),
        ...grid.map((row) => row.map(padded).join('  ').trimEnd()),
      ]);
    },
    end: (last) => writeLines(closing ? ['', ...closing(last, count)] : []),
  };
}

function toGrid<Page>(
  { columns, rows }: TableSpec<Page>,
  page: Page,
  listSeparator: string,
): string[][] {
  const names = columns(page);
  const textOf = (cell: OutputCell): string =>
    typeof cell === 'object' ? (cell?.join(listSeparator) ?? '') : String(cell ?? '');
  return rows(page).map((row) => names.map((name) => textOf(row[name])));
}
