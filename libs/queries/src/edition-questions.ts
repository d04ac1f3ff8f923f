import type { ParameterName } from './parameters/parameters';
import { parseQuery, type RawParameters } from './parameters/query';
import { type Answer, QUESTIONS } from './questions';
import { answerActions } from './questions/actions/actions.question';
import { answerPolicyCompare } from './questions/policy-compare/policy-compare.question';
import { answerPolicyTable } from './questions/policy-table/policy-table.question';
import { answerPolicy } from './questions/policy/policy.question';

const HANDLERS = {
  actions: answerActions,
  policy: answerPolicy,
  'policy/table': answerPolicyTable,
  'policy/compare': answerPolicyCompare,
};

export type PolicyQuestionName = keyof typeof HANDLERS;

/** Answers a question about the built-in editions, which needs no ledger. */
export async function askAboutEditions<Name extends PolicyQuestionName>(
  name: Name,
  raw: RawParameters,
): Promise<Answer<Name>> {
  const query = parseQuery<ParameterName>('', name, QUESTIONS[name], raw, Date.now());
  return await HANDLERS[name]({ adoptions: [], position: 0 }, query);
}
