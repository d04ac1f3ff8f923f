import { distinct } from '../collections';
import type { DecisionInput } from './decide';
import type { Policy } from './policy';
import { type Decision, decisionOf, DENY, unknownVerdict, type Verdict } from './verdict';

/** The verdicts on all of a policy's actions for one decision input. Many pairs share one standing. */
export interface Standing {
  readonly policy: Policy;
  readonly circumstances: DecisionInput;
  /** One verdict for each of the policy's actions, in their order. */
  readonly verdicts: string;
}

/** The actions whose decision differs between two standings, by what it became. */
export interface ActionDelta {
  gained: string[];
  lost: string[];
  uncertain: string[];
}

/** No standing means no access. */
export function verdictOn(standing: Standing | undefined, action: string): Verdict {
  if (!standing) return DENY;
  // If the policy does not know the space type, every action is unknown, even one that it does not list.
  const known = standing.policy.spaceType(standing.circumstances.spaceType);
  return known ? storedVerdict(standing, action) : unknownVerdict('space-type');
}

function storedVerdict(standing: Standing | undefined, action: string): Verdict {
  const index = standing?.policy.indexOf(action);
  return index === undefined ? DENY : (standing?.verdicts[index] ?? DENY);
}

export function actionsWithDecision(standing: Standing | undefined, decision: Decision): string[] {
  return actionsOf(standing).filter(
    (name) => decisionOf(storedVerdict(standing, name)) === decision,
  );
}

function actionsOf(standing: Standing | undefined): string[] {
  return standing?.policy.actions.map(({ name }) => name) ?? [];
}

const NOT_DENIED = new RegExp(`[^${DENY}]`);
const DELTA_FIELDS = { allow: 'gained', deny: 'lost', unknown: 'uncertain' } as const;

/** Compares the actions of both policies, or only the one given. Undefined if no decision differs. */
export function diffStandings(
  before: Standing | undefined,
  after: Standing | undefined,
  action?: string,
): ActionDelta | undefined {
  if (before === after) return undefined;
  const verdict = action === undefined ? storedVerdict : verdictOn;
  const actions = action === undefined ? [...actionsOf(after), ...actionsOf(before)] : [action];
  let delta: ActionDelta | undefined;
  for (const name of distinct(actions)) {
    const decision = decisionOf(verdict(after, name));
    if (decision === decisionOf(verdict(before, name))) continue;
    (delta ??= { gained: [], lost: [], uncertain: [] })[DELTA_FIELDS[decision]].push(name);
  }
  return delta;
}

/** Like an empty `diffStandings`, but stops at the first difference, since it runs for every change. */
export function haveSameDecisions(
  a: Standing | undefined,
  b: Standing | undefined,
  onlyAction?: string,
): boolean {
  if (onlyAction !== undefined)
    return decisionOf(verdictOn(a, onlyAction)) === decisionOf(verdictOn(b, onlyAction));
  if (!a || !b) return !NOT_DENIED.test((a ?? b)?.verdicts ?? '');
  if (a.policy === b.policy && a.verdicts === b.verdicts) return true;
  const differs = ({ name }: { name: string }): boolean =>
    decisionOf(storedVerdict(a, name)) !== decisionOf(storedVerdict(b, name));
  return !a.policy.actions.some(differs) && !b.policy.actions.some(differs);
}
