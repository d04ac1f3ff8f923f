import { getOrAdd, type ValidTime } from '@whocould/domain';
import type { EventChange } from '@whocould/events';
import type { SheetHolding } from './holdings';

/** A row that says that a role or a membership is over. Without a role, it is about all of the holder's. */
export interface SheetRemoval {
  readonly line: number;
  readonly time: ValidTime;
  readonly actor: string | undefined;
  readonly row: SheetHolding['row'];
  /** True for an order such as "delete", and false for a state such as "disabled". */
  readonly isChange: boolean;
}

const holderKey = ({ space, user, group, subgroup }: SheetHolding['row']): string =>
  JSON.stringify([space, user, group, subgroup]);

/**
 * Ends the table's own holdings at its removals, and returns the removals that stand. A state does not
 * stand against a row that is active at the same time, since that access was given again.
 */
export function applyRemovals(
  holdings: Map<string, SheetHolding[]>,
  removals: readonly SheetRemoval[],
): SheetRemoval[] {
  if (removals.length === 0) return [];
  const byHolder = new Map<string, SheetRemoval[]>();
  for (const removal of removals)
    getOrAdd(byHolder, holderKey(removal.row), () => []).push(removal);
  const overruled = new Set<SheetRemoval>();
  for (const [key, rows] of holdings) {
    const ended = rows.map((holding) => {
      let { to } = holding;
      for (const removal of byHolder.get(holderKey(holding.row)) ?? []) {
        if (!isAbout(removal, holding) || removal.time < holding.from || removal.time >= holding.to)
          continue;
        if (!removal.isChange) overruled.add(removal);
        else if (removal.time > holding.from || removal.line > holding.line)
          to = Math.min(to, removal.time);
      }
      return { ...holding, to };
    });
    holdings.set(
      key,
      ended.filter(({ from, to }) => to > from),
    );
  }
  return removals.filter((removal) => !overruled.has(removal));
}

function isAbout({ row: { role } }: SheetRemoval, holding: SheetHolding): boolean {
  return role === undefined ? !holding.isSoleOwner : role === holding.row.role;
}

export function toRemovalChange({
  row: { space, role, user, group, subgroup },
}: SheetRemoval): EventChange {
  if (space === undefined)
    return { type: 'group.member-removed', data: { group: group ?? '', user, subgroup } };
  return {
    type: 'role.revoked',
    data: { space, user, group, roles: role === undefined ? undefined : [role] },
  };
}
