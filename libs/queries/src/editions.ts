import type { ParameterName } from './parameters/parameters';
import { parseBySpec, type RawParameters } from './parameters/query';
import { type Answer, QUESTIONS } from './questions';
import { actions } from './questions/actions/actions.question';
import { policyCompare } from './questions/policy-compare/policy-compare.question';
import { policyTable } from './questions/policy-table/policy-table.question';
import { policy } from './questions/policy/policy.question';

const HANDLERS = { actions, policy, 'policy/table': policyTable, 'policy/compare': policyCompare };

export type PolicyQuestionName = keyof typeof HANDLERS;

/** Answers a question about the built-in editions, which needs no ledger. */
export async function askAboutEditions<Name extends PolicyQuestionName>(
  name: Name,
  raw: RawParameters,
): Promise<Answer<Name>> {
  const query = parseBySpec<ParameterName>('', name, QUESTIONS[name], raw, Date.now());
  return (await HANDLERS[name]({ adoptions: [], position: 0 }, query)) as Answer<Name>;
}
