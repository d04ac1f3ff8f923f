import { formatTime } from '@whocould/domain';
import { summarizeActions } from '@whocould/policy';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { type PolicySource, selectPolicy } from '../../select-policy';
import { paginateList } from '../../responses/paging';
import { ACTIONS_RESPONSE, type ActionsResponse } from './actions.response';

export const ACTIONS_QUESTION = defineQuestion({
  summary: "List a policy's actions and their labels",
  required: [],
  optional: ['policy', 'at', ...PAGE_PARAMETERS],
  response: ACTIONS_RESPONSE,
  answer: withSnapshot(answerActions),
});

export async function answerActions(
  ledger: PolicySource,
  query: ParsedQuery,
): Promise<ActionsResponse> {
  const chosen = selectPolicy(ledger, query);
  return {
    policy: chosen.name,
    ...(await paginateList(query, ledger.position, summarizeActions(chosen))),
    position: ledger.position,
    at: formatTime(query.at),
  };
}
