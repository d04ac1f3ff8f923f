import { distinct, formatCount, FOREVER } from '@whocould/domain';
import type { AttributeValue, SheetHoldings } from './holding-row-parser';
import {
  assertGroupDepth,
  toGrantChange,
  toRevocationChange,
  type MergedHolding,
  mergeHoldings,
  findOwnerHandovers,
} from './holdings';
import { applyRemovals, type SheetRemoval, toRemovalChange } from './removals';
import type { EventDraft } from './rows';
import { describeLines } from './table/read-records';

/** Builds the events for a table imported without `--list`. Each row becomes a grant with its own end. */
export function buildHoldingDrafts(holdings: SheetHoldings, warnings: Set<string>): EventDraft[] {
  const removals = settleRemovals(holdings, warnings);
  const runs = [...holdings.rows.values()].flatMap(mergeHoldings);
  assertGroupDepth(runs);
  warnOfUntypedSpaces(holdings, warnings);
  const succeeded = findOwnerHandovers(
    runs.filter(({ isSoleOwner }) => isSoleOwner),
    warnings,
  );
  return [
    ...removals.map((each) => ({
      line: each.line,
      time: each.time,
      actor: each.actor,
      change: toRemovalChange(each),
    })),
    ...[...holdings.claims.values()].flatMap((claims) =>
      buildAttributeDrafts([...claims.values()], warnings),
    ),
    ...runs.flatMap((run) => buildGrantDrafts(run, succeeded.get(run))),
  ].sort((a, b) => a.time - b.time);
}

export function settleRemovals(holdings: SheetHoldings, warnings: Set<string>): SheetRemoval[] {
  const removals = applyRemovals(holdings.rows, holdings.removals);
  if (removals.length > 0)
    warnings.add(
      `Read as access that is over: ${describeLines(distinct(removals.map(({ line }) => line)))}.`,
    );
  return removals;
}

export function warnOfUntypedSpaces(
  { untyped, claims }: SheetHoldings,
  warnings: Set<string>,
): void {
  const typeless = [...untyped].filter(
    (space) => !claims.has(JSON.stringify(['space_type', space])),
  );
  if (typeless.length === 0) return;
  warnings.add(
    `No type is given for ${formatCount(typeless.length, 'space')}. Unless the ledger has it, answers there are unknown: add a space_type column, or give --space-type.`,
  );
}

function buildGrantDrafts(run: MergedHolding, succeededAt: number | undefined): EventDraft[] {
  const released = buildLegacyDrafts(run, succeededAt !== undefined);
  return run.rows
    .filter(({ from }) => from < (succeededAt ?? FOREVER))
    .map((row) => ({
      line: row.line,
      time: row.from,
      actor: row.actor,
      until: Math.min(row.to, succeededAt ?? FOREVER),
      change: toGrantChange(row, row.to),
      released,
    }));
}

/** The events as store format 1 wrote them: one grant for the merged rows, ended by a revocation. */
function buildLegacyDrafts(run: MergedHolding, isSucceeded: boolean): EventDraft[] | undefined {
  const [only, another] = run.rows;
  const isSame = !another && run.to === FOREVER && only?.actor === run.actor;
  if (isSame || run.row.role === undefined) return undefined;
  const start = {
    line: run.line,
    time: run.from,
    actor: run.actor,
    until: run.to,
    change: toGrantChange(run),
  };
  if (run.to === FOREVER || isSucceeded) return [start];
  return [start, { line: run.line, time: run.to, change: toRevocationChange(run) }];
}

/** A value applies until a later row gives another. The end of a row's role does not end its licence. */
function buildAttributeDrafts(claims: AttributeValue[], warnings: Set<string>): EventDraft[] {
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
