import {
  didYouMean,
  type Fact,
  LedgerError,
  findSimilarNames,
  type Policy,
  type Position,
  quote,
} from '@whocould/domain';
import {
  resolveAdoptedPolicy,
  loadBuiltInEdition,
  EDITION_NAMES,
  policyInForce,
} from '@whocould/policy';
import type { ParsedQuery } from './parameters/query';

/** The little that policy questions need from a ledger, so that they can also run without one. */
export interface PolicySource {
  readonly adoptions: readonly Fact[];
  readonly position: Position;
}

export function selectPolicy(ledger: PolicySource, { params, at }: ParsedQuery): Policy {
  if (params.policy !== undefined) return findPolicyByName(ledger, params.policy);
  return policyInForce(ledger.adoptions, at);
}

/** If two adopted policies have the same name, the later one wins. */
export function findPolicyByName({ adoptions }: PolicySource, name: string): Policy {
  if (EDITION_NAMES.includes(name)) return loadBuiltInEdition(name);
  const adopted = adoptions.map(resolveAdoptedPolicy);
  const found = adopted.findLast((each) => each.name === name);
  if (found) return found;
  const known = new Set([...EDITION_NAMES, ...adopted.map((each) => each.name)]);
  const suggestions = findSimilarNames(name, known);
  const message = `There is no policy ${quote(name)}.${didYouMean(suggestions)}`;
  throw new LedgerError('unknown-policy', message, { suggestions });
}
