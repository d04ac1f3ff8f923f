import type { ReportCell, ReportHeader, ReportTotals } from '../report';

export type SummaryLine = [label: string, text: string];

export function formatCell(cell: ReportCell | undefined): string {
  if (typeof cell === 'string') return cell;
  if (cell === null || cell === undefined) return '';
  if (typeof cell !== 'object') return String(cell);
  return cell.length < 2 ? (cell[0] ?? '') : cell.join('; ');
}

/** Escapes text for HTML and XML. Control and bidirectional characters are shown as \uXXXX. */
export function escapeMarkup(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(
      /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

export function headerLines({
  title,
  tenant,
  at,
  from = '',
  to,
  zone,
  spaces,
  position,
  policies,
  notes,
}: ReportHeader): SummaryLine[] {
  return [
    ['Report', title],
    ['Tenant', tenant],
    ['Period', at ?? `${from} until ${to ?? 'further notice'}`],
    ['Zone', zone],
    ['Spaces', spaces ? formatCell(spaces) : 'All'],
    ['Position', String(position)],
    ['Policy', formatCell(policies)],
    ...notes.map((note): SummaryLine => ['Note', note]),
  ];
}

export function totalLines({ rows, unknown }: ReportTotals): SummaryLine[] {
  return [
    ['Rows', String(rows)],
    ['Unknown', String(unknown)],
  ];
}
