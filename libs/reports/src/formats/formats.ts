import { badParameter, listed } from '@whocould/domain';
import { REPORT_FORMATS } from '@whocould/queries';
import type { Cover, Ending, Row } from '../report';
import { writeCsv } from './csv';
import { writeHtml } from './html';
import { writeXlsx } from './xlsx';

export interface Format {
  readonly extension: string;
  readonly mediaType: string;
  /** `ending` is complete once the rows have run out. */
  readonly write: (
    cover: Cover,
    rows: AsyncIterable<Row[]>,
    ending: Ending,
  ) => AsyncIterable<string | Uint8Array>;
}

const WRITERS: Record<(typeof REPORT_FORMATS)[number], Omit<Format, 'extension'>> = {
  json: { mediaType: 'application/json', write: writeJson },
  csv: { mediaType: 'text/csv; charset=utf-8', write: writeCsv },
  xlsx: {
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    write: writeXlsx,
  },
  html: { mediaType: 'text/html; charset=utf-8', write: writeHtml },
};

export const FORMATS: readonly Format[] = REPORT_FORMATS.map((extension) => ({
  extension,
  ...WRITERS[extension],
}));

export function formatNamed(name = 'json'): Format {
  const format = FORMATS.find(({ extension }) => extension === name);
  if (format) return format;
  throw badParameter('format', `must be ${listed(REPORT_FORMATS, 'or')}`);
}

async function* writeJson(
  cover: Cover,
  rows: AsyncIterable<Row[]>,
  ending: Ending,
): AsyncGenerator<string> {
  const lineOf = (row: Row): string =>
    JSON.stringify(
      Object.fromEntries(cover.columns.map((column) => [column, row[column] ?? null])),
    );
  let separator = '\n';
  yield `${JSON.stringify(cover).slice(0, -1)},"items":[`;
  for await (const some of rows) {
    if (some.length === 0) continue;
    yield separator + some.map(lineOf).join(',\n');
    separator = ',\n';
  }
  yield `\n],${JSON.stringify(ending).slice(1)}\n`;
}
