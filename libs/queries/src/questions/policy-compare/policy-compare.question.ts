import { comparePolicies } from '@whocould/policy';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { type PolicySource, selectPolicy, findPolicyByName } from '../../select-policy';
import { POLICY_COMPARE_RESPONSE, type PolicyCompareResponse } from './policy-compare.response';

export const POLICY_COMPARE_QUESTION = defineQuestion({
  summary: 'Show where two policies give a role different permissions',
  required: ['other'],
  optional: ['policy', ...INSTANT_PARAMETERS],
  response: POLICY_COMPARE_RESPONSE,
  answer: withSnapshot(answerPolicyCompare),
});

export function answerPolicyCompare(
  ledger: PolicySource,
  query: ParsedQuery<'other'>,
): PolicyCompareResponse {
  const base = selectPolicy(ledger, query);
  const other = findPolicyByName(ledger, query.params.other);
  const cells = comparePolicies(base, other);
  return { policy: base.name, other: other.name, cells, position: ledger.position };
}
