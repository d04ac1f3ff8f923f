import {
  DAY_MS,
  FOREVER,
  formatTime,
  MAX_GROUP_DEPTH,
  type Period,
  quoted,
  tooDeepAmong,
} from '@whocould/domain';
import type { Change, ListRow } from '@whocould/events';
import { unreadable } from './grid';

/** A role or a membership that a row gives. */
export interface Holding extends Period {
  readonly line: number;
  readonly actor: string | undefined;
  readonly row: Pick<ListRow, 'space' | 'role' | 'user' | 'group' | 'subgroup'>;
  /** Whether the row has a start of its own. */
  readonly isDated: boolean;
  /** For the one owner of a space, who makes way for the next. */
  readonly isSoleOwner: boolean;
}

/** Rows for one role that overlap or meet, as one holding. */
export interface Run extends Holding {
  readonly rows: Holding[];
}

/** Of rows with the same start, only the longest is kept: apart, the shorter would count as its correction. */
export function runsOf(rows: readonly Holding[]): Run[] {
  const runs: Run[] = [];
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

/** The fields keep their order, from which an event's id follows. */
export function grantOf({ row, isSoleOwner }: Holding, to = FOREVER): Change {
  const { space, role, user, group = '', subgroup } = row;
  const until = to < FOREVER ? formatTime(to) : undefined;
  if (space === undefined || role === undefined)
    return { type: 'group.member-added', data: { group, user, subgroup, until } };
  if (isSoleOwner) return { type: 'space.updated', data: { space, owner: user, until } };
  return { type: 'role.granted', data: { space, user, group: row.group, roles: [role], until } };
}

/** How format 1 stored the end of a holding. */
export function revocationOf({
  row: { space = '', role = '', user, group },
  isSoleOwner,
}: Holding): Change {
  if (isSoleOwner) return { type: 'space.updated', data: { space, owner: null } };
  return { type: 'role.revoked', data: { space, user, group, roles: [role] } };
}

/** The ownerships that end by passing to the next, each with when. A space has one owner at a time, so any other overlap is refused. */
export function succeededOwners(owners: readonly Run[], warnings: Set<string>): Map<Run, number> {
  const latest = new Map<string | undefined, Run>();
  const succeeded = new Map<Run, number>();
  for (const next of owners.toSorted((a, b) => a.from - b.from)) {
    const last = latest.get(next.row.space);
    latest.set(next.row.space, next);
    if (!last || last.to < next.from) continue;
    if (last.from === next.from || next.to < last.to) throw twoOwners(last, next);
    if (last.to - next.from > DAY_MS)
      warnings.add(
        'Some spaces have owners in rows that overlap. Each is the owner until the next begins.',
      );
    succeeded.set(last, next.from);
  }
  return succeeded;
}

export function twoOwners(first: Holding, second: Holding): Error {
  return unreadable(
    `Lines ${first.line} and ${second.line} give ${quoted(second.row.space ?? '')} two owners at once, and a space has one. End one before the other begins, or adopt a policy with multipleOwners.`,
  );
}

export function assertShallow(holdings: readonly Holding[]): void {
  const deep = tooDeepAmong(
    holdings.flatMap(({ row: { subgroup, group } }) =>
      subgroup && group ? [[subgroup, group] as const] : [],
    ),
  );
  if (deep !== undefined)
    throw unreadable(`The group ${quoted(deep)} is nested more than ${MAX_GROUP_DEPTH} deep.`);
}
