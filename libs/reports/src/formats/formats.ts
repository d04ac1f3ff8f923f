import { invalidParameterError, formatList } from '@whocould/domain';
import { REPORT_FORMATS } from '@whocould/queries';
import type { ReportHeader, ReportTotals, ReportRow } from '../report';
import { writeCsv } from './csv';
import { writeHtml } from './html';
import { writeXlsx } from './xlsx';

export interface ReportFormat {
  readonly extension: string;
  readonly mediaType: string;
  /** `totals` is complete only after the last row has been read. */
  readonly write: (
    header: ReportHeader,
    rows: AsyncIterable<ReportRow[]>,
    totals: ReportTotals,
  ) => AsyncIterable<string | Uint8Array>;
}

const WRITERS: Record<(typeof REPORT_FORMATS)[number], Omit<ReportFormat, 'extension'>> = {
  json: { mediaType: 'application/json', write: writeJson },
  csv: { mediaType: 'text/csv; charset=utf-8', write: writeCsv },
  xlsx: {
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    write: writeXlsx,
  },
  html: { mediaType: 'text/html; charset=utf-8', write: writeHtml },
};

export const FORMATS: readonly ReportFormat[] = REPORT_FORMATS.map((extension) => ({
  extension,
  ...WRITERS[extension],
}));

export function findReportFormat(name = 'json'): ReportFormat {
  const format = FORMATS.find(({ extension }) => extension === name);
  if (format) return format;
  throw invalidParameterError('format', `must be ${formatList(REPORT_FORMATS, 'or')}`);
}

async function* writeJson(
  header: ReportHeader,
  rows: AsyncIterable<ReportRow[]>,
  totals: ReportTotals,
): AsyncGenerator<string> {
  const toJsonLine = (row: ReportRow): string =>
    JSON.stringify(
      Object.fromEntries(header.columns.map((column) => [column, row[column] ?? null])),
    );
  let separator = '\n';
  yield `${JSON.stringify(header).slice(0, -1)},"items":[`;
  for await (const batch of rows) {
    if (batch.length === 0) continue;
    yield separator + batch.map(toJsonLine).join(',\n');
    separator = ',\n';
  }
  yield `\n],${JSON.stringify(totals).slice(1)}\n`;
}
