import {
  DAY_MS,
  FOREVER,
  formatTime,
  MAX_GROUP_DEPTH,
  type Period,
  quote,
  findTooDeepGroup,
  unreadableInputError,
} from '@whocould/domain';
import type { EventChange, ListRow } from '@whocould/events';

/** A role or a membership that a row gives. */
export interface SheetHolding extends Period {
  readonly line: number;
  readonly actor: string | undefined;
  readonly row: Pick<ListRow, 'space' | 'role' | 'user' | 'group' | 'subgroup'>;
  /** Whether the row has a start of its own. */
  readonly isDated: boolean;
  /** Set for an owner where a space can have only one, so that the next owner replaces them. */
  readonly isSoleOwner: boolean;
}

/** Overlapping or adjacent rows for one role, merged into one holding. */
export interface MergedHolding extends SheetHolding {
  readonly rows: SheetHolding[];
}

/** Of rows with the same start only the longest is kept, or a shorter one would count as its correction. */
export function mergeHoldings(rows: readonly SheetHolding[]): MergedHolding[] {
  const runs: MergedHolding[] = [];
  for (const row of rows.toSorted((a, b) => a.from - b.from)) {
    const last = runs.at(-1);
    if (!last || row.from > last.to) {
      runs.push({ ...row, rows: [row] });
      continue;
    }
    const previous = last.rows.at(-1);
    if (previous?.from !== row.from) last.rows.push(row);
    else if (row.to > previous.to) last.rows.splice(-1, 1, row);
    runs[runs.length - 1] = { ...last, to: Math.max(last.to, row.to) };
  }
  return runs;
}

/** Do not reorder the fields: the event's id is a hash of their JSON. */
export function toGrantChange({ row, isSoleOwner }: SheetHolding, to = FOREVER): EventChange {
  const { space, role, user, group = '', subgroup } = row;
  const until = to < FOREVER ? formatTime(to) : undefined;
  if (space === undefined || role === undefined)
    return { type: 'group.member-added', data: { group, user, subgroup, until } };
  if (isSoleOwner) return { type: 'space.updated', data: { space, owner: user, until } };
  return { type: 'role.granted', data: { space, user, group: row.group, roles: [role], until } };
}

/** How store format 1 recorded the end of a holding. */
export function toRevocationChange({
  row: { space = '', role = '', user, group },
  isSoleOwner,
}: SheetHolding): EventChange {
  if (isSoleOwner) return { type: 'space.updated', data: { space, owner: null } };
  return { type: 'role.revoked', data: { space, user, group, roles: [role] } };
}

/** Maps each ownership that passes to the next owner to the time it does. Throws on any other overlap. */
export function findOwnerHandovers(
  owners: readonly MergedHolding[],
  warnings: Set<string>,
): Map<MergedHolding, number> {
  const latest = new Map<string | undefined, MergedHolding>();
  const succeeded = new Map<MergedHolding, number>();
  for (const next of owners.toSorted((a, b) => a.from - b.from)) {
    const last = latest.get(next.row.space);
    latest.set(next.row.space, next);
    if (!last || last.to < next.from) continue;
    if (last.from === next.from || next.to < last.to) throw twoOwnersError(last, next);
    if (last.to - next.from > DAY_MS)
      warnings.add(
        'Some spaces have owners in rows that overlap. Each is the owner until the next begins.',
      );
    succeeded.set(last, next.from);
  }
  return succeeded;
}

export function twoOwnersError(first: SheetHolding, second: SheetHolding): Error {
  return unreadableInputError(
    `Lines ${first.line} and ${second.line} give ${quote(second.row.space ?? '')} two owners at once, and a space has one. End one before the other begins, or adopt a policy with multipleOwners.`,
  );
}

export function assertGroupDepth(holdings: readonly SheetHolding[]): void {
  const deep = findTooDeepGroup(
    holdings.flatMap(({ row: { subgroup, group } }) =>
      subgroup && group ? [[subgroup, group] as const] : [],
    ),
  );
  if (deep !== undefined)
    throw unreadableInputError(
      `The group ${quote(deep)} is nested more than ${MAX_GROUP_DEPTH} deep.`,
    );
}
