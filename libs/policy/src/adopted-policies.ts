import {
  type Fact,
  Policy,
  type PolicyDefinition,
  ensureDefined,
  type ValidTime,
} from '@whocould/domain';
import { LRUCache } from 'lru-cache';
import { loadBuiltInEdition, DEFAULT_EDITION } from './editions';

const MAX_CACHED_CHARACTERS = 32 * 2 ** 20;

const policiesByFact = new WeakMap<Fact, Policy>();
const policiesByText = new LRUCache<string, Policy>({
  maxSize: MAX_CACHED_CHARACTERS,
  sizeCalculation: (_, text) => text.length,
});

/** The policy that an adoption names, or the default where there is none. */
export function resolveAdoptedPolicy(adoption: Fact | undefined): Policy {
  if (!adoption) return loadBuiltInEdition(DEFAULT_EDITION);
  const value = ensureDefined(adoption.value ?? undefined, 'an adopted policy');
  if (adoption.attribute === 'edition') return loadBuiltInEdition(value);
  const policy = policiesByFact.get(adoption) ?? parseInlinePolicy(value, adoption.position);
  policiesByFact.set(adoption, policy);
  return policy;
}

function parseInlinePolicy(json: string, position: number): Policy {
  const text = `${position} ${json}`;
  let policy = policiesByText.get(text);
  if (!policy) {
    const definition = JSON.parse(json) as PolicyDefinition;
    policiesByText.set(text, (policy = new Policy(`${definition.name}@${position}`, definition)));
  }
  return policy;
}

/** Every policy that is in force at some time, given a tenant's adoptions. */
export function policiesEverInForce(adoptions: readonly Fact[]): Policy[] {
  return [...new Set([undefined, ...adoptions].map(resolveAdoptedPolicy))];
}

/** The adoptions must be in the order in which they took effect. */
export function policyInForce(adoptions: readonly Fact[], at: ValidTime): Policy {
  return resolveAdoptedPolicy(adoptions.findLast(({ time }) => time <= at));
}
