import { invalidParameterError } from '@whocould/domain';
import type { QuarantineFilter } from '@whocould/storage';
import { validateParameters, parseLimit, type RawParameters, parseWholeNumber } from './query';
import type { QuestionSpec } from './question-spec';

export const QUARANTINE_SPEC: QuestionSpec = {
  summary: 'List the messages that could not be stored',
  required: [],
  optional: ['tenant', 'status', 'limit', 'after'],
};

export function parseQuarantineQuery(
  raw: RawParameters,
): [filter: QuarantineFilter, limit: number] {
  const { tenant, status = 'waiting', limit, after } = validateParameters(QUARANTINE_SPEC, raw);
  if (status !== 'waiting' && status !== 'stored' && status !== 'dismissed') {
    throw invalidParameterError('status', 'must be "waiting", "stored" or "dismissed"');
  }
  return [{ tenant, status, after: parseWholeNumber('after', after, 0) }, parseLimit(limit)];
}

export function parseItemId(text: string): number {
  return parseWholeNumber('id', text, 1) ?? 0;
}
