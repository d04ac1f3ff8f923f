import { formatTime } from '@whocould/domain';
import { adoptedPolicy, EDITION_NAMES } from '@whocould/policy';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { type Adoptions, choosePolicy } from '../../policy-choice';
import { POLICY_RESPONSE, type PolicyResponse } from './policy.response';

export const POLICY_QUESTION = defineQuestion({
  summary: "A policy's definition, and when each policy was adopted",
  required: [],
  optional: ['policy', ...INSTANT_PARAMETERS],
  response: POLICY_RESPONSE,
  answer: inSnapshot(policy),
});

export function policy(ledger: Adoptions, query: Query): PolicyResponse {
  return {
    policy: choosePolicy(ledger, query).definition,
    editions: EDITION_NAMES,
    adoptions: ledger.adoptions.map((fact) => ({
      policy: adoptedPolicy(fact).name,
      from: formatTime(fact.time),
      position: fact.position,
    })),
    at: formatTime(query.at),
    position: ledger.position,
  };
}
