import {
  didYouMean,
  type Fact,
  LedgerError,
  nearMatches,
  type Policy,
  type Position,
  quoted,
} from '@whocould/domain';
import { adoptedPolicy, builtInEdition, EDITION_NAMES, policyInForce } from '@whocould/policy';
import type { Query } from './parameters/query';

/** All that questions about policies need of a ledger, so that they also work without one. */
export interface Adoptions {
  readonly adoptions: readonly Fact[];
  readonly position: Position;
}

export function choosePolicy(ledger: Adoptions, { given, at }: Query): Policy {
  if (given.policy !== undefined) return policyNamed(ledger, given.policy);
  return policyInForce(ledger.adoptions, at);
}

/** Where a name was used twice, the later adoption answers to it. */
export function policyNamed({ adoptions }: Adoptions, name: string): Policy {
  if (EDITION_NAMES.includes(name)) return builtInEdition(name);
  const adopted = adoptions.map(adoptedPolicy);
  const found = adopted.findLast((each) => each.name === name);
  if (found) return found;
  const known = new Set([...EDITION_NAMES, ...adopted.map((each) => each.name)]);
  const suggestions = nearMatches(name, known);
  const message = `There is no policy ${quoted(name)}.${didYouMean(suggestions)}`;
  throw new LedgerError('unknown-policy', message, { suggestions });
}
