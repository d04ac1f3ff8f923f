import {
  badParameter,
  didYouMean,
  type Fact,
  formatTime,
  LedgerError,
  listed,
  nearMatches,
  type Policy,
  type Position,
  quoted,
} from '@whocould/domain';
import {
  adoptedPolicy,
  builtInEdition,
  comparePolicies,
  EDITION_NAMES,
  policyInForce,
  roleTable,
  summarizeActions,
  tablesOf,
} from '@whocould/policy';
import type { Answer } from '../answers';
import type { Query } from '../asking/query';
import { pageOfList } from './paging';

/** All that questions about policies need of a ledger, so that they also work without one. */
export interface Adoptions {
  readonly adoptions: readonly Fact[];
  readonly position: Position;
}

export async function actions(
  ledger: Adoptions,
  query: Query<'actions'>,
): Promise<Answer<'actions'>> {
  const chosen = choose(ledger, query);
  return {
    policy: chosen.name,
    ...(await pageOfList(query, ledger.position, summarizeActions(chosen))),
    position: ledger.position,
    at: formatTime(query.at),
  };
}

export function policy(ledger: Adoptions, query: Query<'policy'>): Answer<'policy'> {
  return {
    policy: choose(ledger, query).definition,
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

export function policyTable(
  ledger: Adoptions,
  query: Query<'policy/table'>,
): Answer<'policy/table'> {
  const chosen = choose(ledger, query);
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

export function policyCompare(
  ledger: Adoptions,
  query: Query<'policy/compare'>,
): Answer<'policy/compare'> {
  const [base, other] = [choose(ledger, query), named(ledger, query.given.other)];
  const cells = comparePolicies(base, other);
  return { policy: base.name, other: other.name, cells, position: ledger.position };
}

function choose(ledger: Adoptions, { given, at }: Query<'policy'>): Policy {
  if (given.policy !== undefined) return named(ledger, given.policy);
  return policyInForce(ledger.adoptions, at);
}

/** Where a name was used twice, the later adoption answers to it. */
function named({ adoptions }: Adoptions, name: string): Policy {
  if (EDITION_NAMES.includes(name)) return builtInEdition(name);
  const adopted = adoptions.map(adoptedPolicy);
  const found = adopted.findLast((each) => each.name === name);
  if (found) return found;
  const known = new Set([...EDITION_NAMES, ...adopted.map((each) => each.name)]);
  const suggestions = nearMatches(name, known);
  const message = `There is no policy ${quoted(name)}.${didYouMean(suggestions)}`;
  throw new LedgerError('unknown-policy', message, { suggestions });
}

function notAmong(field: string, names: readonly string[]): LedgerError {
  return badParameter(field, `must be ${listed(names.map(quoted), 'or')}`);
}
