import { invalidParameterError, formatList, withOffset } from '@whocould/domain';
import { formatReadableIso, REPORT_FORMATS } from '@whocould/queries';
import type { ReportHeader, ReportTotals, ReportRow } from '../report';
import { writeCsv } from './csv';
import { writeHtml } from './html';
import { writeXlsx } from './xlsx';

export interface ReportFormat {
  readonly extension: string;
  readonly mediaType: string;
  /** Writes an instant for a report in this zone. */
  readonly formatTime: (time: string, zone: string) => string;
  /** `totals` is complete only after the last row has been read. */
  readonly write: (
    header: ReportHeader,
    rows: AsyncIterable<ReportRow[]>,
    totals: ReportTotals,
  ) => AsyncIterable<string | Uint8Array>;
}

const WRITERS: Record<(typeof REPORT_FORMATS)[number], Omit<ReportFormat, 'extension'>> = {
  json: { mediaType: 'application/json', formatTime: (time) => time, write: writeJson },
  csv: { mediaType: 'text/csv; charset=utf-8', formatTime: withOffset, write: writeCsv },
  xlsx: {
    mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
    formatTime: formatReadableIso,
    write: writeXlsx,
  },
  html: { mediaType: 'text/html; charset=utf-8', formatTime: formatReadableIso, write: writeHtml },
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

/** The columns of any report that hold an instant. */
const TIME_COLUMNS = ['since', 'until', 'from', 'to', 'time', 'recordedAt', 'lastUsed', 'leftAt'];

/** Writes a report with its times in its zone, as far as the format has them so. */
export function writeReport(
  format: ReportFormat,
  header: ReportHeader,
  rows: AsyncIterable<ReportRow[]>,
  totals: ReportTotals,
): AsyncIterable<string | Uint8Array> {
  const { zone } = header;
  if (zone === 'UTC') return format.write(header, rows, totals);
  const inZone = <Fields extends object>(fields: Fields, names: readonly string[]): Fields => {
    const moved = { ...fields } as Record<string, unknown>;
    for (const name of names) {
      const time = moved[name];
      if (typeof time === 'string') moved[name] = format.formatTime(time, zone);
    }
    return moved as Fields;
  };
  async function* zonedRows(): AsyncGenerator<ReportRow[]> {
    for await (const batch of rows) yield batch.map((row) => inZone(row, TIME_COLUMNS));
  }
  return format.write(inZone(header, ['at', 'from', 'to']), zonedRows(), totals);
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
