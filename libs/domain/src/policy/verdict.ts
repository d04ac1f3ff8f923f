export type Decision = 'allow' | 'deny' | 'unknown';

export const UNKNOWN_REASONS = ['licence', 'space-type', 'policy', 'tenant-permissions'] as const;
export type UnknownReason = (typeof UNKNOWN_REASONS)[number];

/**
 * A decision with its reasons, in one character, so that a standing's verdicts form one short string. `a` to
 * `o` mean unknown: the letter's place in the alphabet is a bit set over `UNKNOWN_REASONS`.
 */
export type Verdict = string;

export const ALLOW: Verdict = '+';
export const DENY: Verdict = '-';
const BEFORE_A = 96;

export function unknownVerdict(reason: UnknownReason): Verdict {
  return String.fromCharCode(BEFORE_A | (1 << UNKNOWN_REASONS.indexOf(reason)));
}

function mergeUnknowns(a: Verdict, b: Verdict): Verdict {
  return String.fromCharCode(a.charCodeAt(0) | b.charCodeAt(0));
}

/** Three-valued OR: the higher of the two, in the order deny < unknown < allow. */
export function orVerdicts(a: Verdict, b: Verdict): Verdict {
  if (a === ALLOW || b === DENY) return a;
  return b === ALLOW || a === DENY ? b : mergeUnknowns(a, b);
}

/** Three-valued AND: the lower of the two. */
export function andVerdicts(a: Verdict, b: Verdict): Verdict {
  if (a === DENY || b === ALLOW) return a;
  return b === DENY || a === ALLOW ? b : mergeUnknowns(a, b);
}

export function decisionOf(verdict: Verdict): Decision {
  if (verdict === ALLOW) return 'allow';
  return verdict === DENY ? 'deny' : 'unknown';
}

export function unknownReasonsOf(verdict: Verdict): UnknownReason[] {
  if (decisionOf(verdict) !== 'unknown') return [];
  return UNKNOWN_REASONS.filter((_, bit) => verdict.charCodeAt(0) & (1 << bit));
}
