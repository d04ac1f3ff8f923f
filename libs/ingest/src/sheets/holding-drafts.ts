import { counted, FOREVER } from '@whocould/domain';
import type { Claim, Holdings } from './holding-rows';
import {
  assertShallow,
  grantOf,
  revocationOf,
  type Run,
  runsOf,
  succeededOwners,
} from './holdings';
import type { Draft } from './rows';

/** The events of a table that is not a whole list. Each row stands by itself, with its own end. */
export function draftsOf(holdings: Holdings, warnings: Set<string>): Draft[] {
  const runs = [...holdings.rows.values()].flatMap(runsOf);
  assertShallow(runs);
  warnOfUntyped(holdings, warnings);
  const succeeded = succeededOwners(
    runs.filter(({ isSoleOwner }) => isSoleOwner),
    warnings,
  );
  return [
    ...[...holdings.claims.values()].flatMap((claims) => changesOf([...claims.values()], warnings)),
    ...runs.flatMap((run) => grantsOf(run, succeeded.get(run))),
  ].sort((a, b) => a.time - b.time);
}

export function warnOfUntyped({ untyped, claims }: Holdings, warnings: Set<string>): void {
  const typeless = [...untyped].filter(
    (space) => !claims.has(JSON.stringify(['space_type', space])),
  );
  if (typeless.length === 0) return;
  warnings.add(
    `No type is given for ${counted(typeless.length, 'space')}. Unless the ledger has it, answers there are unknown: add a space_type column, or give --space-type.`,
  );
}

function grantsOf(run: Run, succeededAt: number | undefined): Draft[] {
  const released = releasedFormOf(run, succeededAt !== undefined);
  return run.rows
    .filter(({ from }) => from < (succeededAt ?? FOREVER))
    .map((row) => ({
      line: row.line,
      time: row.from,
      actor: row.actor,
      until: Math.min(row.to, succeededAt ?? FOREVER),
      change: grantOf(row, row.to),
      released,
    }));
}

/** Format 1 joined the rows of a run into one grant, and ended that with a revocation. */
function releasedFormOf(run: Run, isSucceeded: boolean): Draft[] | undefined {
  const [only, another] = run.rows;
  const isSame = !another && run.to === FOREVER && only?.actor === run.actor;
  if (isSame || run.row.role === undefined) return undefined;
  const start = {
    line: run.line,
    time: run.from,
    actor: run.actor,
    until: run.to,
    change: grantOf(run),
  };
  if (run.to === FOREVER || isSucceeded) return [start];
  return [start, { line: run.line, time: run.to, change: revocationOf(run) }];
}

/** A value holds until a later row gives another: the end of a role says nothing of a licence. */
function changesOf(claims: Claim[], warnings: Set<string>): Draft[] {
  return claims
    .sort((a, b) => a.from - b.from)
    .filter((claim, index) => {
      const before = claims[index - 1];
      if (
        before &&
        before.value !== claim.value &&
        before.to > claim.to &&
        claim.change.type === 'licence.assigned'
      ) {
        warnings.add(
          'Some users have different licences in rows that overlap. Each counts from its start, until a later one.',
        );
      }
      return before?.value !== claim.value;
    })
    .map(({ line, from: time, change }) => ({ line, time, change }));
}
