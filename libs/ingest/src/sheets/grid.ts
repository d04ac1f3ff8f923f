import { LedgerError } from '@whocould/domain';

export interface GridRow {
  /** As an editor or a spreadsheet numbers it. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** A fault of the file as a whole. */
export function unreadable(message: string): LedgerError {
  return new LedgerError('unreadable-input', message);
}

/** A fault of one row. The others can still be read. */
export class BadCell extends Error {
  constructor(
    readonly column: string,
    message: string,
  ) {
    super(message);
  }
}

/** A name without its case, spacing and punctuation, so that "Space Type" is `space_type`. */
export function squashed(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replaceAll('license', 'licence')
    .replace(/[^\p{L}\p{N}]/gu, '');
}
