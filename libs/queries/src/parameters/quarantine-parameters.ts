import { badParameter } from '@whocould/domain';
import type { QuarantineFilter } from '@whocould/storage';
import { checkedTexts, parseLimit, type RawParameters, wholeNumber } from './query';
import type { QuestionSpec } from './question-spec';

export const QUARANTINE: QuestionSpec = {
  summary: 'Messages that could not be stored',
  required: [],
  optional: ['tenant', 'status', 'limit', 'after'],
};

export function parseQuarantineQuery(
  raw: RawParameters,
): [filter: QuarantineFilter, limit: number] {
  const { tenant, status = 'waiting', limit, after } = checkedTexts(QUARANTINE, raw);
  if (status !== 'waiting' && status !== 'stored' && status !== 'dismissed') {
    throw badParameter('status', 'must be "waiting", "stored" or "dismissed"');
  }
  return [{ tenant, status, after: wholeNumber('after', after, 0) }, parseLimit(limit)];
}

export function parseItemId(text: string): number {
  return wholeNumber('id', text, 1) ?? 0;
}
