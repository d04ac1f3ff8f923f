import type { EventData, ListRow } from '../events/ledger-event';
import type { Statement } from './fact';
import { group, holder, member, space, user } from './refs';

type RowData = EventData['list.row-added'];

/** Each row of each list has a register of its own, so that a list ends only what it gave. */
function listBasis({ list, from, until }: RowData): string {
  return JSON.stringify((from ?? until) === undefined ? [list] : [list, from, until]);
}

export function listNameOf(basis: string): string {
  return (JSON.parse(basis) as [string])[0];
}

/** The role or membership that a row gives, if it gives one. */
export function holdingIn(row: ListRow): Statement | undefined {
  if (row.role !== undefined && row.space !== undefined) {
    return { entity: holder(row), attribute: 'role', target: space(row.space), item: row.role };
  }
  if (row.group === undefined || (row.user ?? row.subgroup) === undefined) return undefined;
  return { entity: member(row), attribute: 'member', target: group(row.group) };
}

/** A detail stays as it is when its row vanishes: the end of a role says nothing of a licence. */
export function listedStatements(row: RowData, value: string | null): Statement[] {
  const holding = holdingIn(row);
  if (!holding) return value === null ? [] : detailsIn(row);
  const until = value === null || row.until === undefined ? undefined : Date.parse(row.until);
  return [{ ...holding, value, until, basis: listBasis(row) }];
}

/** The time between a row's own start and the list that first has it. */
export function backdatedStatements(
  row: EventData['list.row-backdated'],
  value: string,
): Statement[] {
  const holding = holdingIn(row);
  const until = Math.min(Date.parse(row.asOf), Date.parse(row.until ?? row.asOf));
  return holding ? [{ ...holding, value, until }] : detailsIn(row);
}

function detailsIn(row: ListRow): Statement[] {
  if (row.space !== undefined && row.spaceType !== undefined) {
    return [{ entity: space(row.space), attribute: 'type', value: row.spaceType }];
  }
  if (row.user !== undefined && row.licence !== undefined) {
    return [{ entity: user(row.user), attribute: 'licence', value: row.licence }];
  }
  return row.user === undefined ? [] : [{ entity: user(row.user), attribute: 'mention' }];
}
