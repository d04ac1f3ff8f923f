import { SAFE_CSV } from '@whocould/queries';
import { stringify } from 'csv-stringify/sync';
import type { Cover, Ending, Row } from '../report';
import { coverStatements, endingStatements, textOf } from './text';

/** Without it, Excel reads the file in a legacy code page. */
const BYTE_ORDER_MARK = '\uFEFF';

const lines = (grid: readonly (readonly string[])[]): string =>
  stringify(grid as string[][], SAFE_CSV);

/** The header comes first, so that any program can read the table. What the report states follows in rows marked with #. */
export async function* writeCsv(
  cover: Cover,
  rows: AsyncIterable<Row[]>,
  ending: Ending,
): AsyncGenerator<string> {
  const { columns } = cover;
  yield BYTE_ORDER_MARK + lines([columns]);
  for await (const some of rows)
    yield lines(some.map((row) => columns.map((column) => textOf(row[column]))));
  const statements = [...coverStatements(cover), ...endingStatements(ending)];
  yield lines(
    statements.map(([label, text]) => columns.map((_, index) => [`# ${label}`, text][index] ?? '')),
  );
}
