import { badParameter, type LedgerError, listed, quoted } from '@whocould/domain';
import { roleTable, tablesOf } from '@whocould/policy';
import { defineQuestion, inSnapshot } from '../../define-question';
import type { Query } from '../../parameters/query';
import { INSTANT_PARAMETERS } from '../../parameters/question-spec';
import { type Adoptions, choosePolicy } from '../../policy-choice';
import { POLICY_TABLE_RESPONSE, type PolicyTableResponse } from './policy-table.response';

function notAmong(field: string, names: readonly string[]): LedgerError {
  return badParameter(field, `must be ${listed(names.map(quoted), 'or')}`);
}

export const POLICY_TABLE_QUESTION = defineQuestion({
  summary: 'What each role permits in one space type under one licence',
  required: ['spaceType'],
  optional: ['table', 'policy', ...INSTANT_PARAMETERS],
  response: POLICY_TABLE_RESPONSE,
  answer: inSnapshot(policyTable),
});

export function policyTable(ledger: Adoptions, query: Query<'spaceType'>): PolicyTableResponse {
  const chosen = choosePolicy(ledger, query);
  const { spaceType, table: wanted = chosen.memberTables[0] ?? '' } = query.given;
  if (!chosen.spaceType(spaceType)) throw notAmong('spaceType', [...chosen.spaceTypes.keys()]);
  const tables = tablesOf(chosen);
  const table = tables.includes(wanted) ? wanted : chosen.hasLicences && chosen.tableFor(wanted);
  if (!table) throw notAmong('table', tables);
  const { position } = ledger;
  return {
    policy: chosen.name,
    spaceType,
    table,
    ...roleTable(chosen, spaceType, table),
    position,
  };
}
