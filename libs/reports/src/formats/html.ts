import type { ReportHeader, ReportTotals, ReportRow } from '../report';
import { headerLines, totalLines, escapeMarkup, type SummaryLine, formatCell } from './text';

const STYLE = `
@page { size: A4 landscape; margin: 10mm }
body { font: 13px/1.4 system-ui, sans-serif; color: #111; margin: 24px }
dl { display: grid; grid-template-columns: max-content 1fr; gap: 2px 16px }
dt { font-weight: 600 } dd { margin: 0 }
table { border-collapse: collapse; width: 100%; font-size: 11px }
th, td { border-bottom: 1px solid #ccc; padding: 3px 6px; text-align: left; vertical-align: top }
th { border-bottom: 2px solid #111 } tr { break-inside: avoid }
@media print { body { margin: 0 } table { font-size: 6.5pt } th, td { padding: 2px 3px; overflow-wrap: anywhere } }`;

export const definitionList = (lines: SummaryLine[]): string =>
  `<dl>${lines.map(([label, text]) => `<dt>${label}</dt><dd>${escapeMarkup(text)}</dd>`).join('\n')}</dl>\n`;

/** `userName` becomes "User name". */
const heading = (column: string): string =>
  column.charAt(0).toUpperCase() +
  column.slice(1).replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** The start of a printable page, up to its heading. */
export function openHtmlPage(heading: string, title = heading): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${escapeMarkup(title)}</title><style>${STYLE}</style></head>
<body><h1>${escapeMarkup(heading)}</h1>
`;
}

export async function* writeHtml(
  header: ReportHeader,
  rows: AsyncIterable<ReportRow[]>,
  totals: ReportTotals,
): AsyncGenerator<string> {
  const { title, tenant, columns } = header;
  yield openHtmlPage(title, `${title}: ${tenant}`);
  yield `${definitionList(headerLines(header).slice(1))}<table><thead><tr>${columns.map((column) => `<th>${heading(column)}</th>`).join('')}</tr></thead><tbody>\n`;
  for await (const batch of rows) {
    yield batch
      .map(
        (row) =>
          `<tr>${columns.map((column) => `<td>${escapeMarkup(formatCell(row[column]))}</td>`).join('')}</tr>\n`,
      )
      .join('');
  }
  yield `</tbody></table>\n${definitionList(totalLines(totals))}</body></html>\n`;
}
