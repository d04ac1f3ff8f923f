import { formatTime } from '@whocould/domain';
import { summarizeActions } from '@whocould/policy';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { PAGE_PARAMETERS } from '../../parameters/question-spec';
import { type Adoptions, choosePolicy } from '../../policy-choice';
import { pageOfList } from '../../responses/paging';
import { ACTIONS_RESPONSE, type ActionsResponse } from './actions.response';

export const ACTIONS_QUESTION = defineQuestion({
  summary: "A policy's actions, with their labels",
  required: [],
  optional: ['policy', 'at', ...PAGE_PARAMETERS],
  response: ACTIONS_RESPONSE,
  answer: inSnapshot(actions),
});

export async function actions(ledger: Adoptions, query: Query): Promise<ActionsResponse> {
  const chosen = choosePolicy(ledger, query);
  return {
    policy: chosen.name,
    ...(await pageOfList(query, ledger.position, summarizeActions(chosen))),
    position: ledger.position,
    at: formatTime(query.at),
  };
}
