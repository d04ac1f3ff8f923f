import { SAFE_CSV_OPTIONS } from '@whocould/queries';
import { stringify } from 'csv-stringify/sync';
import type { ReportHeader, ReportTotals, ReportRow } from '../report';
import { headerLines, totalLines, formatCell } from './text';

/** Without it, Excel reads the file in a legacy code page. */
const BYTE_ORDER_MARK = '\uFEFF';

const toCsvLines = (grid: readonly (readonly string[])[]): string =>
  stringify(grid as string[][], SAFE_CSV_OPTIONS);

/** The column names come first, so that any program can read the table. The summary follows in # rows. */
export async function* writeCsv(
  header: ReportHeader,
  rows: AsyncIterable<ReportRow[]>,
  totals: ReportTotals,
): AsyncGenerator<string> {
  const { columns } = header;
  yield BYTE_ORDER_MARK + toCsvLines([columns]);
  for await (const batch of rows)
    yield toCsvLines(batch.map((row) => columns.map((column) => formatCell(row[column]))));
  const summary = [...headerLines(header), ...totalLines(totals)];
  yield toCsvLines(
    summary.map(([label, text]) => columns.map((_, index) => [`# ${label}`, text][index] ?? '')),
  );
}
