import type { Answer, Packable } from '@whocould/queries';

export const PACK_FORMAT = 'whocould-pack/1';

export interface Pack {
  readonly format: typeof PACK_FORMAT;
  readonly tenant: string;
  readonly question: { readonly name: Packable; readonly parameters: Record<string, string> };
  readonly answer: Answer<Packable>;
  /** When the whole record begins, which no choice of entries can show. In milliseconds. */
  readonly beginning: { readonly start: number; readonly baseline: number };
  /** Each entry is its canonical JSON, and its proof is in base64. */
  readonly entries: readonly { readonly entry: string; readonly proof: readonly string[] }[];
  readonly checkpoint: string;
}
