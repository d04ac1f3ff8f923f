import { comparePolicies } from '@whocould/policy';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { type Adoptions, choosePolicy, policyNamed } from '../../policy-choice';
import { POLICY_COMPARE_RESPONSE, type PolicyCompareResponse } from './policy-compare.response';

export const POLICY_COMPARE_QUESTION = defineQuestion({
  summary: 'The cells in which two policies differ',
  required: ['other'],
  optional: ['policy', ...INSTANT_PARAMETERS],
  response: POLICY_COMPARE_RESPONSE,
  answer: inSnapshot(policyCompare),
});

export function policyCompare(ledger: Adoptions, query: Query<'other'>): PolicyCompareResponse {
  const [base, other] = [choosePolicy(ledger, query), policyNamed(ledger, query.given.other)];
  const cells = comparePolicies(base, other);
  return { policy: base.name, other: other.name, cells, position: ledger.position };
}
