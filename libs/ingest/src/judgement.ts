import type { Issue } from '@whocould/domain';
import type { NewEntry } from '@whocould/storage';
import type { Parsed } from './reading/read-json';

export type Judgement =
  | { readonly entry: NewEntry; readonly type: string; readonly isForeign?: boolean }
  | { readonly issues: Issue[] }
  /** Concerns access, but is not understood: for the quarantine. */
  | { readonly setAside: Issue[] }
  /** Has nothing to do with access. */
  | { readonly ignored: true };

export type Judge = (item: Parsed, index: number) => Judgement;

export const refused = (message: string): Judgement => ({ issues: [{ field: '', message }] });
