import { setImmediate as breathe } from 'node:timers/promises';
import { badParameter, counted, isJson, LedgerError, type RecordedTime } from '@whocould/domain';
import { checkedTexts, parseBySpec, type Query } from '../../parameters/query';
import type { QuestionSpec } from '../../parameters/question-spec';
import type { Reading } from '../../snapshot/reading';
import type { BatchAnswer } from './check-batch.response';
import { check, CHECK_QUESTION } from './check.question';
import type { CheckResponse } from './check.response';

const CHECKS_PER_BREATH = 200;
export const MAX_CHECKS = 10_000;

const ITEM: Omit<QuestionSpec, 'summary'> = {
  required: ['user', 'space', 'action'],
  optional: ['resource', 'at'],
};

/** The parameters of the request itself. Its `at` stands for every check that has none. */
export const BATCH: QuestionSpec = {
  summary: 'Many checks, answered at one position',
  required: [],
  optional: ['at', 'tz', 'atPosition', 'knownAt', 'minPosition'],
};

/** The body is a list of checks, bare or as `{checks}`. */
export function parseBatch(
  tenant: string,
  body: unknown,
  shared: { at?: string; tz?: string },
  now: RecordedTime,
): Query<'user' | 'space' | 'action'>[] {
  const wrapped = isJson(body) && Object.keys(body).length === 1 ? body.checks : undefined;
  const checks: unknown = wrapped ?? body;
  if (!Array.isArray(checks)) {
    throw badParameter(
      'checks',
      'must be the body: a list of {user, space, action, at}, bare or as {"checks": [...]}',
    );
  }
  if (checks.length > MAX_CHECKS) {
    throw new LedgerError('too-large', `A batch may hold ${counted(MAX_CHECKS, 'check')}.`);
  }
  return checks.map((item: unknown, index) => {
    try {
      if (!isJson(item)) throw badParameter('check', 'must be an object');
      const raw = { at: shared.at, tz: shared.tz, ...checkedTexts(ITEM, item) };
      return parseBySpec(tenant, 'check', CHECK_QUESTION, raw, now);
    } catch (error) {
      throw placed(error, index);
    }
  });
}

/** One bad check fails the batch: a gap in the answers could be taken for a deny. */
export async function checkBatch(
  reading: Reading,
  queries: readonly Query<'user' | 'space' | 'action'>[],
): Promise<BatchAnswer> {
  const items: CheckResponse[] = [];
  for (const [index, query] of queries.entries()) {
    try {
      items.push(await check(reading, query));
    } catch (error) {
      throw placed(error, index);
    }
    if (items.length % CHECKS_PER_BREATH === 0) await breathe();
  }
  return { items, position: reading.position };
}

function placed(error: unknown, index: number): unknown {
  if (!(error instanceof LedgerError)) return error;
  const { code, message, details } = error;
  const errors = (details.errors ?? [{ field: code.replace('unknown-', ''), message }]).map(
    (issue) => ({ ...issue, index }),
  );
  return new LedgerError(code, `Check ${index}: ${message}`, { ...details, errors });
}
