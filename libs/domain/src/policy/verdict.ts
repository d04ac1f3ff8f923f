export type Decision = 'allow' | 'deny' | 'unknown';

export const MISSING = ['licence', 'space-type', 'policy', 'tenant-permissions'] as const;
export type Missing = (typeof MISSING)[number];

/**
 * A decision with its reasons, in one character, so that a standing's verdicts on all actions are
 * one short string. `a` to `o` are unknown; their place in the alphabet is a bit set over MISSING.
 */
export type Verdict = string;

export const ALLOW: Verdict = '+';
export const DENY: Verdict = '-';
const BEFORE_A = 96;

export function unknownFor(reason: Missing): Verdict {
  return String.fromCharCode(BEFORE_A | (1 << MISSING.indexOf(reason)));
}

function bothUnknown(a: Verdict, b: Verdict): Verdict {
  return String.fromCharCode(a.charCodeAt(0) | b.charCodeAt(0));
}

/** Either suffices: the higher of the two, in the order deny < unknown < allow. */
export function either(a: Verdict, b: Verdict): Verdict {
  if (a === ALLOW || b === DENY) return a;
  return b === ALLOW || a === DENY ? b : bothUnknown(a, b);
}

/** Both are needed: the lower of the two. */
export function both(a: Verdict, b: Verdict): Verdict {
  if (a === DENY || b === ALLOW) return a;
  return b === DENY || a === ALLOW ? b : bothUnknown(a, b);
}

export function decisionOf(verdict: Verdict): Decision {
  if (verdict === ALLOW) return 'allow';
  return verdict === DENY ? 'deny' : 'unknown';
}

export function missingOf(verdict: Verdict): Missing[] {
  if (decisionOf(verdict) !== 'unknown') return [];
  return MISSING.filter((_, bit) => verdict.charCodeAt(0) & (1 << bit));
}
