import { setImmediate } from 'node:timers/promises';
import {
  formatCount,
  invalidParameterError,
  isJsonObject,
  LedgerError,
  type RecordedTime,
} from '@whocould/domain';
import { type ParsedQuery, parseQuery, validateParameters } from '../../parameters/query';
import type { QuestionSpec } from '../../parameters/question-spec';
import type { ReadSnapshot } from '../../snapshot/read-snapshot';
import type { CheckBatchResponse } from './check-batch.response';
import { answerCheck, CHECK_QUESTION } from './check.question';
import type { CheckResponse } from './check.response';

const CHECKS_PER_YIELD = 200;
export const MAX_CHECKS = 10_000;

const CHECK_ITEM_SPEC: Omit<QuestionSpec, 'summary'> = {
  required: ['user', 'action'],
  optional: ['space', 'resource', 'at'],
};

/** The query parameters of a batch request. Its `at` is the default for checks that have none. */
export const CHECK_BATCH_SPEC: QuestionSpec = {
  summary: 'Answer many checks at once, all at the same log position',
  required: [],
  optional: ['at', 'tz', 'atPosition', 'knownAt', 'minPosition'],
};

/** The body is a list of checks, bare or as `{checks}`. */
export function parseCheckBatch(
  tenant: string,
  body: unknown,
  shared: { at?: string; tz?: string },
  now: RecordedTime,
): ParsedQuery<'user' | 'action'>[] {
  const wrapped = isJsonObject(body) && Object.keys(body).length === 1 ? body.checks : undefined;
  const checks: unknown = wrapped ?? body;
  if (!Array.isArray(checks)) {
    throw invalidParameterError(
      'checks',
      'must be the body: a list of {user, space, action, at}, bare or as {"checks": [...]}',
    );
  }
  if (checks.length > MAX_CHECKS) {
    throw new LedgerError('too-large', `A batch may hold ${formatCount(MAX_CHECKS, 'check')}.`);
  }
  return checks.map((item: unknown, index) => {
    try {
      if (!isJsonObject(item)) throw invalidParameterError('check', 'must be an object');
      const raw = { at: shared.at, tz: shared.tz, ...validateParameters(CHECK_ITEM_SPEC, item) };
      return parseQuery(tenant, 'check', CHECK_QUESTION, raw, now);
    } catch (error) {
      throw withCheckIndex(error, index);
    }
  });
}

/** One invalid check fails the whole batch, since a missing answer could be mistaken for a deny. */
export async function answerCheckBatch(
  snapshot: ReadSnapshot,
  queries: readonly ParsedQuery<'user' | 'action'>[],
): Promise<CheckBatchResponse> {
  const items: CheckResponse[] = [];
  for (const [index, query] of queries.entries()) {
    try {
      items.push(await answerCheck(snapshot, query));
    } catch (error) {
      throw withCheckIndex(error, index);
    }
    if (items.length % CHECKS_PER_YIELD === 0) await setImmediate();
  }
  return { items, position: snapshot.position };
}

function withCheckIndex(error: unknown, index: number): unknown {
  if (!(error instanceof LedgerError)) return error;
  const { code, message, details } = error;
  const errors = (details.errors ?? [{ field: code.replace('unknown-', ''), message }]).map(
    (issue) => ({ ...issue, index }),
  );
  return new LedgerError(code, `Check ${index}: ${message}`, { ...details, errors });
}
