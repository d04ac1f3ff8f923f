import { hash } from 'node:crypto';
import type { RemovalStatus } from '../items/removal-status';
import type { Totals } from '../log/review';

export const PACKAGE_FORMAT = 'whocould-review/1';

export const FILES = {
  summary: 'summary.html',
  workbook: 'review.xlsx',
  entries: 'proofs/entries.ndjson',
  manifest: 'proofs/manifest.json',
  signature: 'proofs/manifest.sig',
} as const;

/** Binds the files of a package together. The ledger signs it. */
export interface Manifest {
  readonly format: typeof PACKAGE_FORMAT;
  readonly tenant: string;
  readonly review: string;
  /** The position and the instant up to which removals and late changes were followed. */
  readonly position: number;
  readonly at: string;
  readonly checkpoint: string;
  readonly entries: number;
  readonly totals: Totals;
  /** The numbers of the revoked items. */
  readonly removals: Record<RemovalStatus, number[]>;
  readonly lateChanges: number;
  /** The SHA-256 of every other file, in hexadecimal. */
  readonly files: Record<string, string>;
}

/** The text that is signed. It cannot be taken for a checkpoint, whose second line is a size. */
export function signedTextOf(manifest: Uint8Array): string {
  return `${PACKAGE_FORMAT}\nsha256:${hash('sha256', manifest)}\n`;
}
