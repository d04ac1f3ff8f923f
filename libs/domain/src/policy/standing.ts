import { distinct } from '../collections';
import type { Circumstances } from './decide';
import type { Policy } from './policy';
import { type Decision, decisionOf, DENY, unknownFor, type Verdict } from './verdict';

/** Circumstances under a policy, with every action decided. Many pairs share one standing. */
export interface Standing {
  readonly policy: Policy;
  readonly circumstances: Circumstances;
  /** One verdict for each of the policy's actions, in their order. */
  readonly verdicts: string;
}

/** The actions whose decision differs between two standings, by what it became. */
export interface Delta {
  gained: string[];
  lost: string[];
  uncertain: string[];
}

/** No standing means no access. */
export function verdictOn(standing: Standing | undefined, action: string): Verdict {
  if (!standing) return DENY;
  // A policy that does not know the space cannot rule out an action that it does not know either.
  const known = standing.policy.spaceType(standing.circumstances.spaceType);
  return known ? listedVerdict(standing, action) : unknownFor('space-type');
}

function listedVerdict(standing: Standing | undefined, action: string): Verdict {
  const index = standing?.policy.indexOf(action);
  return index === undefined ? DENY : (standing?.verdicts[index] ?? DENY);
}

export function actionsWith(standing: Standing | undefined, decision: Decision): string[] {
  return actionsOf(standing).filter(
    (name) => decisionOf(listedVerdict(standing, name)) === decision,
  );
}

function actionsOf(standing: Standing | undefined): string[] {
  return standing?.policy.actions.map(({ name }) => name) ?? [];
}

const NOT_DENIED = new RegExp(`[^${DENY}]`);
const BECAME = { allow: 'gained', deny: 'lost', unknown: 'uncertain' } as const;

/** Over the actions of both policies, or over the one action given. Undefined where none differs. */
export function deltaBetween(
  before: Standing | undefined,
  after: Standing | undefined,
  action?: string,
): Delta | undefined {
  if (before === after) return undefined;
  const verdict = action === undefined ? listedVerdict : verdictOn;
  const actions = action === undefined ? [...actionsOf(after), ...actionsOf(before)] : [action];
  let delta: Delta | undefined;
  for (const name of distinct(actions)) {
    const decision = decisionOf(verdict(after, name));
    if (decision === decisionOf(verdict(before, name))) continue;
    (delta ??= { gained: [], lost: [], uncertain: [] })[BECAME[decision]].push(name);
  }
  return delta;
}

/** Whether there is no delta. This is asked of every change, so it stops at the first difference. */
export function decideAlike(a: Standing | undefined, b: Standing | undefined): boolean {
  if (!a || !b) return !NOT_DENIED.test((a ?? b)?.verdicts ?? '');
  if (a.policy === b.policy && a.verdicts === b.verdicts) return true;
  const differs = ({ name }: { name: string }): boolean =>
    decisionOf(listedVerdict(a, name)) !== decisionOf(listedVerdict(b, name));
  return !a.policy.actions.some(differs) && !b.policy.actions.some(differs);
}
