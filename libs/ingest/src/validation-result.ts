import type { ValidationIssue } from '@whocould/domain';
import type { NewEntry } from '@whocould/storage';
import type { ParsedItem } from './input/read-json';
import type { ExternalTenant } from './external-tenant-guard';

export type ValidationResult =
  | {
      readonly entry: NewEntry;
      readonly type: string;
      readonly isForeign?: boolean;
      readonly externalTenant?: ExternalTenant;
    }
  | { readonly issues: ValidationIssue[] }
  /** The event concerns access but is not understood, so it goes to the quarantine. */
  | { readonly setAside: ValidationIssue[] }
  /** The event has nothing to do with access. */
  | { readonly ignored: true };

export type ItemValidator = (item: ParsedItem, index: number) => ValidationResult;

export const invalidResult = (message: string): ValidationResult => ({
  issues: [{ field: '', message }],
});
