import { toCsvCell, toCsvLine } from '@whocould/queries';
import type { ReportHeader, ReportTotals, ReportRow } from '../report';
import { headerLines, totalLines, formatCell } from './text';

/** Without it, Excel reads the file in a legacy code page. */
const BYTE_ORDER_MARK = '\uFEFF';

/** The column names come first, so that any program can read the table. The summary follows in # rows. */
export async function* writeCsv(
  header: ReportHeader,
  rows: AsyncIterable<ReportRow[]>,
  totals: ReportTotals,
): AsyncGenerator<string> {
  const { columns } = header;
  yield BYTE_ORDER_MARK + toCsvLine(columns);
  for await (const batch of rows) yield batch.map((row) => toLine(row, columns)).join('');
  for (const [label, text] of [...headerLines(header), ...totalLines(totals)])
    yield toCsvLine(columns.map((_, index) => [`# ${label}`, text][index] ?? ''));
}

function toLine(row: ReportRow, columns: readonly string[]): string {
  let line = '';
  let separator = '';
  for (const column of columns) {
    const text = formatCell(row[column]);
    line += text === '' ? separator : separator + toCsvCell(text);
    separator = ',';
  }
  return `${line}\n`;
}
