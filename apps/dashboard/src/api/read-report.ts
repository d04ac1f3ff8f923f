import type { Download } from '@whocould/client';

/** A page holds this many rows. A download has no limit. */
export const MAX_REPORT_ROWS = 50_000;

export type ReportRow = Record<string, string | number | boolean | null | string[]>;

export interface Report {
  readonly columns: string[];
  readonly notes: string[];
  readonly position: number;
  readonly items: ReportRow[];
  readonly isCut: boolean;
}

/** Reads a report in JSON as it arrives. Its first line is the header, and each row has a line. */
export async function readReport(download: Download): Promise<Report> {
  const decoder = new TextDecoder();
  const lines: string[] = [];
  let rest = '';
  for await (const bytes of download) {
    const parts = (rest + decoder.decode(bytes, { stream: true })).split('\n');
    rest = parts.pop() ?? '';
    for (const line of parts) lines.push(line);
    if (lines.length > MAX_REPORT_ROWS + 2) {
      const start = lines
        .slice(0, MAX_REPORT_ROWS + 1)
        .join('')
        .replace(/,$/, '');
      return { ...(JSON.parse(`${start}]}`) as Report), isCut: true };
    }
  }
  return { ...(JSON.parse(lines.join('') + rest) as Report), isCut: false };
}
