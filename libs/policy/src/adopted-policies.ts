import {
  type Fact,
  Policy,
  type PolicyDefinition,
  present,
  type ValidTime,
} from '@whocould/domain';
import { LRUCache } from 'lru-cache';
import { builtInEdition, DEFAULT_EDITION } from './editions';

const MAX_CACHED_CHARACTERS = 32 * 2 ** 20;

const byFact = new WeakMap<Fact, Policy>();
const byText = new LRUCache<string, Policy>({
  maxSize: MAX_CACHED_CHARACTERS,
  sizeCalculation: (_, text) => text.length,
});

/** The policy that an adoption names, or the default where there is none. */
export function adoptedPolicy(adoption: Fact | undefined): Policy {
  if (!adoption) return builtInEdition(DEFAULT_EDITION);
  const value = present(adoption.value ?? undefined, 'an adopted policy');
  if (adoption.attribute === 'edition') return builtInEdition(value);
  const policy = byFact.get(adoption) ?? inlinePolicy(value, adoption.position);
  byFact.set(adoption, policy);
  return policy;
}

function inlinePolicy(json: string, position: number): Policy {
  const text = `${position} ${json}`;
  let policy = byText.get(text);
  if (!policy) {
    const definition = JSON.parse(json) as PolicyDefinition;
    byText.set(text, (policy = new Policy(`${definition.name}@${position}`, definition)));
  }
  return policy;
}

/** Every policy that is in force at some time, given a tenant's adoptions. */
export function policiesEverInForce(adoptions: readonly Fact[]): Policy[] {
  return [...new Set([undefined, ...adoptions].map(adoptedPolicy))];
}

/** The adoptions must be in the order in which they took effect. */
export function policyInForce(adoptions: readonly Fact[], at: ValidTime): Policy {
  return adoptedPolicy(adoptions.findLast(({ time }) => time <= at));
}
