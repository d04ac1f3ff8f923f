import type { Answer, PackableQuestion } from '@whocould/queries';

/** Oldest first. Add a format whenever the checked fields change or a rule is corrected. */
export const PACK_FORMATS = ['whocould-pack/1', 'whocould-pack/2'] as const;
export type PackFormat = (typeof PACK_FORMATS)[number];
export const PACK_FORMAT: PackFormat = 'whocould-pack/2';

export interface Pack {
  readonly format: PackFormat;
  readonly tenant: string;
  readonly question: {
    readonly name: PackableQuestion;
    readonly parameters: Record<string, string>;
  };
  readonly answer: Answer<PackableQuestion>;
  /** When the tenant's record begins, in milliseconds. A subset of the entries cannot show this. */
  readonly beginning: { readonly start: number; readonly baseline: number };
  /** Each entry is its canonical JSON, and its proof is in base64. */
  readonly entries: readonly { readonly entry: string; readonly proof: readonly string[] }[];
  /** If any entry is redacted: the entries of the erasures that vouch for it. They may follow the answer. */
  readonly erasures?: Pack['entries'];
  readonly checkpoint: string;
}
