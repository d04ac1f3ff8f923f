import { formatTime } from '@whocould/domain';
import { resolveAdoptedPolicy, EDITION_NAMES } from '@whocould/policy';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { type PolicySource, selectPolicy } from '../../select-policy';
import { POLICY_RESPONSE, type PolicyResponse } from './policy.response';

export const POLICY_QUESTION = defineQuestion({
  summary: "Show a policy's definition, and when each policy was adopted",
  required: [],
  optional: ['policy', ...INSTANT_PARAMETERS],
  response: POLICY_RESPONSE,
  answer: withSnapshot(answerPolicy),
});

export function answerPolicy(ledger: PolicySource, query: ParsedQuery): PolicyResponse {
  return {
    policy: selectPolicy(ledger, query).definition,
    editions: EDITION_NAMES,
    adoptions: ledger.adoptions.map((fact) => ({
      policy: resolveAdoptedPolicy(fact).name,
      from: formatTime(fact.time),
      position: fact.position,
    })),
    at: formatTime(query.at),
    position: ledger.position,
  };
}
