import type { ParameterName } from './parameters';

/** The parameters that a question or a route takes. Parsing, OpenAPI and the command line all read this. */
export interface QuestionSpec<Required extends ParameterName = ParameterName> {
  readonly summary: string;
  readonly required: readonly Required[];
  readonly optional: readonly ParameterName[];
  /** Whether `from` and `to` come as a pair, and what they then mean. */
  readonly period?: 'instead-of-at' | 'two-instants';
  /** Set where `after` is not a page token, and the handler reads it itself. */
  readonly hasOwnCursor?: boolean;
}

export const CONSISTENCY_PARAMETERS = ['tz', 'atPosition', 'knownAt', 'minPosition'] as const;
export const INSTANT_PARAMETERS = ['at', ...CONSISTENCY_PARAMETERS] as const;
export const PAGE_PARAMETERS = [...CONSISTENCY_PARAMETERS, 'limit', 'after'] as const;
export const PERIOD_PARAMETERS = ['from', 'to', 'on', ...PAGE_PARAMETERS] as const;
