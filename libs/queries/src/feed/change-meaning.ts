import {
  type ActionDelta,
  decisionOf,
  distinct,
  formatCount,
  formatList,
  type Standing,
  verdictOn,
} from '@whocould/domain';
import type { ChangeMeaning } from '../responses/shared-schemas';

/** A pair's standing before and after a change. No standing means no access. */
export interface StandingChange {
  readonly before: Standing | undefined;
  readonly after: Standing | undefined;
  readonly delta: ActionDelta;
}

/** `where` names the space, and `reason` says what caused the change. */
export function toChangeMeaning(
  change: StandingChange,
  where: string,
  reason: string,
): ChangeMeaning {
  const { before, after } = change;
  return {
    rolesBefore: rolesOf(before),
    rolesAfter: rolesOf(after),
    privileged: isPrivileged(before) || isPrivileged(after),
    summary: `${headline(change)} in ${where}: ${reason}`,
  };
}

function rolesOf(standing: Standing | undefined): string[] {
  return standing ? [...standing.circumstances.roles, ...standing.circumstances.adminRoles] : [];
}

function isPrivileged(standing: Standing | undefined): boolean {
  if (!standing) return false;
  const { policy, circumstances } = standing;
  const { privilegedRoles } = policy;
  const included = policy.spaceType(circumstances.spaceType)?.included;
  return (
    circumstances.adminRoles.length > 0 ||
    circumstances.roles
      .flatMap((role) => included?.get(role) ?? role)
      .some((role) => privilegedRoles.includes(role))
  );
}

function headline({ before, after, delta }: StandingChange): string {
  const added = labelsOf(after, rolesOf(before));
  const removed = labelsOf(before, rolesOf(after));
  const { gained, lost, uncertain } = delta;
  if (added && removed) return `Went from ${removed} to ${added}`;
  if (added && lost.length === 0)
    return `${gained.length > 0 ? 'Gained' : 'May have gained'} ${added}`;
  if (removed && gained.length === 0) return `Lost ${removed}`;
  const hadAny = lost.some((action) => decisionOf(verdictOn(before, action)) === 'allow');
  const parts = [
    gained.length > 0 && `gained ${formatCount(gained.length, 'action')}`,
    lost.length > 0 &&
      `${hadAny ? 'lost' : 'is now known to lack'} ${formatCount(lost.length, 'action')}`,
    uncertain.length > 0 && `may or may not have ${formatCount(uncertain.length, 'action')}`,
  ].filter((part) => part !== false);
  const held = labelsOf(after, []);
  return (
    formatList(parts, 'and').replace(/^./, (letter) => letter.toUpperCase()) +
    (held && ` with ${held}`)
  );
}

function labelsOf(standing: Standing | undefined, except: readonly string[]): string {
  const roles = rolesOf(standing).filter((role) => !except.includes(role));
  return formatList(distinct(roles.map((role) => standing?.policy.roleLabel(role) ?? role)), 'and');
}
