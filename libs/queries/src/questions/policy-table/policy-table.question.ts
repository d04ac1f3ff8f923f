import { invalidParameterError, type LedgerError, formatList, quote } from '@whocould/domain';
import { buildRoleTable, tablesOf } from '@whocould/policy';
import { defineQuestion, withSnapshot } from '../../define-question';
import type { ParsedQuery } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { type PolicySource, selectPolicy } from '../../select-policy';
import { POLICY_TABLE_RESPONSE, type PolicyTableResponse } from './policy-table.response';

function mustBeOneOfError(field: string, names: readonly string[]): LedgerError {
  return invalidParameterError(field, `must be ${formatList(names.map(quote), 'or')}`);
}

export const POLICY_TABLE_QUESTION = defineQuestion({
  summary: 'Show what each role permits in one type of space, under one licence',
  required: ['spaceType'],
  optional: ['table', 'policy', ...INSTANT_PARAMETERS],
  response: POLICY_TABLE_RESPONSE,
  answer: withSnapshot(answerPolicyTable),
});

export function answerPolicyTable(
  ledger: PolicySource,
  query: ParsedQuery<'spaceType'>,
): PolicyTableResponse {
  const chosen = selectPolicy(ledger, query);
  const { spaceType, table: wanted = chosen.memberTables[0] ?? '' } = query.params;
  if (!chosen.spaceType(spaceType))
    throw mustBeOneOfError('spaceType', [...chosen.spaceTypes.keys()]);
  const tables = tablesOf(chosen);
  const table = tables.includes(wanted) ? wanted : chosen.hasLicences && chosen.tableFor(wanted);
  if (!table) throw mustBeOneOfError('table', tables);
  const { position } = ledger;
  return {
    policy: chosen.name,
    spaceType,
    table,
    ...buildRoleTable(chosen, spaceType, table),
    position,
  };
}
