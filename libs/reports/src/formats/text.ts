import type { Cell, Cover, Ending } from '../report';

export type Statement = [label: string, text: string];

export function textOf(cell: Cell | undefined): string {
  return typeof cell === 'object' ? (cell?.join('; ') ?? '') : String(cell ?? '');
}

/** For HTML and XML. What neither can hold is shown as an escape. */
export function escaped(text: string): string {
  return text
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(
      /(?![\t\n])[\p{Cc}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu,
      (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
    );
}

export function coverStatements({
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
}: Cover): Statement[] {
  return [
    ['Report', title],
    ['Tenant', tenant],
    ['Period', at ?? `${from} until ${to ?? 'further notice'}`],
    ['Zone', zone],
    ['Spaces', spaces ? textOf(spaces) : 'All'],
    ['Position', String(position)],
    ['Policy', textOf(policies)],
    ...notes.map((note): Statement => ['Note', note]),
  ];
}

export function endingStatements({ rows, unknown }: Ending): Statement[] {
  return [
    ['Rows', String(rows)],
    ['Unknown', String(unknown)],
  ];
}
