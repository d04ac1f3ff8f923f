import { DAY_MS, type Holder, OWNER, type Period, quoted } from '@whocould/domain';
import { unreadable } from './grid';
import type { Draft } from './rows';

export interface Holding extends Period {
  readonly line: number;
  readonly actor: string | undefined;
  readonly space: string;
  readonly holder: Holder;
  readonly role: string;
}

/** Rows for one role that overlap or meet are one holding, so that the end of one does not cut another short. */
export function merged(rows: Holding[]): Holding[] {
  const holdings: Holding[] = [];
  for (const row of rows.sort((a, b) => a.from - b.from)) {
    const last = holdings.at(-1);
    if (last && row.from <= last.to)
      holdings[holdings.length - 1] = { ...last, to: Math.max(last.to, row.to) };
    else holdings.push(row);
  }
  return holdings;
}

export function startOf({
  line,
  actor,
  space,
  holder,
  role,
  from: time,
  to: until,
}: Holding): Draft {
  if (role === OWNER)
    return {
      line,
      time,
      actor,
      change: { type: 'space.updated', data: { space, owner: holder.user } },
    };
  return {
    line,
    time,
    actor,
    until,
    change: { type: 'role.granted', data: { space, ...holder, roles: [role] } },
  };
}

/** The row's actor granted the role. Who ended it, the list does not say. */
export function endOf({ line, space, holder, role, to: time }: Holding): Draft {
  if (role === OWNER)
    return { line, time, change: { type: 'space.updated', data: { space, owner: null } } };
  return {
    line,
    time,
    change: { type: 'role.revoked', data: { space, ...holder, roles: [role] } },
  };
}

/** The ownerships that end by passing to the next. A space has one owner at a time, so any other overlap is refused. */
export function succeededOwners(owners: readonly Holding[], warnings: Set<string>): Set<Holding> {
  const [latest, succeeded] = [new Map<string, Holding>(), new Set<Holding>()];
  for (const next of owners.toSorted((a, b) => a.from - b.from)) {
    const last = latest.get(next.space);
    latest.set(next.space, next);
    if (!last || last.to < next.from) continue;
    if (last.from === next.from || next.to < last.to) {
      throw unreadable(
        `Lines ${last.line} and ${next.line} give ${quoted(next.space)} two owners at once, and a space has one. End one before the other begins.`,
      );
    }
    if (last.to - next.from > DAY_MS)
      warnings.add(
        'Some spaces have owners in rows that overlap. Each is the owner until the next begins.',
      );
    succeeded.add(last);
  }
  return succeeded;
}
