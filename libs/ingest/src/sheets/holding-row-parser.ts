import {
  DAY_MS,
  EVERYONE_ID,
  FOREVER,
  formatTime,
  getOrAdd,
  findIdError,
  OWNER,
  type Period,
  quote,
} from '@whocould/domain';
import type { EventChange, Holder, ListTable } from '@whocould/events';
import { policyInForce } from '@whocould/policy';
import type { RowCells } from './columns';
import { CellError } from '../grid/grid';
import type { SheetHolding } from './holdings';
import type { SheetRemoval } from './removals';
import {
  EmptyCellError,
  normalizeGroupId,
  type RowContext,
  requireCell,
  type RowParser,
} from './rows';
import { SKIP } from './table/mapping';
import { findChange, findMark, findStatus, meansNoEnd } from './table/value-words';

const ID_COLUMNS = [
  'space',
  'user',
  'group',
  'subgroup',
  'parent_group',
  'via_group',
  'actor',
] as const;

/** An attribute of a user or a space, such as a licence or a type, valid from its row's start. */
export interface AttributeValue extends Period {
  readonly line: number;
  readonly value: string;
  readonly change: EventChange;
}

/** The holdings and attributes collected from one or more tables. */
export class SheetHoldings {
  /** Keyed by the role or membership and its holder. */
  readonly rows = new Map<string, SheetHolding[]>();
  /** Attribute values, keyed by attribute and entity, and then by start time. */
  readonly claims = new Map<string, Map<number, AttributeValue>>();
  readonly untyped = new Set<string>();
  readonly removals: SheetRemoval[] = [];
}

/** Parses a table of who held which role or was in which group, from when to when. */
export class HoldingRowParser implements RowParser {
  constructor(
    private readonly context: RowContext,
    private readonly table: ListTable,
    private readonly found: SheetHoldings,
    /** The list's date, if the table is imported as a list. */
    private readonly listDate?: number,
  ) {}

  add(line: number, cells: RowCells): void {
    const { found } = this;
    for (const column of ID_COLUMNS) {
      const fault = cells[column] === undefined ? undefined : findIdError(cells[column]);
      if (fault) throw new CellError(column, fault);
    }
    const isOver = hasEnded(cells);
    const isOrder = isRemovalOrder(cells);
    const hasEnd = cells.to !== undefined && !meansNoEnd(cells.to);
    if (isOrder ? !(hasEnd && cells.from) : isOver && !cells.from)
      return this.addRemoval(line, cells, isOrder);
    const rows = this.parseRows(cells);
    const period = this.parsePeriod(cells);
    if (isOver) this.assertEnded(cells, period.to);

    const claims = this.parseAttributes(cells).map(([about, value, change]) => {
      const key = JSON.stringify(about);
      const existing = found.claims.get(key)?.get(period.from);
      if (existing && existing.value !== value) {
        throw new CellError(
          about[0],
          `is ${quote(value)}, but line ${existing.line} says ${quote(existing.value)} from the same time`,
        );
      }
      return [key, existing ?? { line, ...period, value, change }] as const;
    });
    const { multipleOwners } = policyInForce(this.context.adoptions, period.from).definition;
    if (!multipleOwners && rows.some(({ role, user }) => role === OWNER && user === undefined)) {
      throw new CellError('role', 'is owner, which only a user can be');
    }

    for (const [key, claim] of claims)
      getOrAdd(found.claims, key, () => new Map<number, AttributeValue>()).set(claim.from, claim);
    if (
      cells.space !== undefined &&
      (cells.space_type ?? this.context.options.spaceType) === undefined
    ) {
      found.untyped.add(cells.space);
    }
    for (const row of rows) {
      const isSoleOwner = row.role === OWNER && !multipleOwners;
      const holding = {
        line,
        actor: cells.actor,
        row,
        ...period,
        isDated: cells.from !== undefined,
        isSoleOwner,
      };
      getOrAdd(found.rows, JSON.stringify([row, isSoleOwner]), () => []).push(holding);
    }
  }

  /** A later end is the one that was planned, and not the day on which the access was taken away. */
  private assertEnded({ status = '', to = '' }: RowCells, end: number): void {
    const { now, options } = this.context;
    const asOf = options.asOf ?? FOREVER;
    if (end <= Math.min(asOf, now) + DAY_MS) return;
    const fault =
      end === FOREVER
        ? 'the row does not say when the access ended'
        : `its end, ${quote(to)}, is later than ${asOf <= now ? '--as-of' : 'today'}`;
    throw new CellError(
      'status',
      `is ${quote(status)}, but ${fault}. Give it the last day of access as its end`,
      { parameter: 'mapValue', value: `status:${status}=${SKIP}` },
    );
  }

  private addRemoval(line: number, cells: RowCells, isChange: boolean): void {
    const { from, to, actor } = cells;
    const { dates, adoptions, options } = this.context;
    const end = to === undefined || meansNoEnd(to) ? undefined : dates.parseInstant('to', to, true);
    const isPast = end !== undefined && (isChange || end <= (options.asOf ?? FOREVER));
    const time = isPast ? end : this.parseStart(from);
    const rows =
      this.table === 'grants' && cells.roles === undefined
        ? [{ space: requireCell(cells, 'space'), ...parseHolder(cells) }]
        : this.parseRows(cells);
    if (this.listDate === undefined) {
      if (cells.via_group !== undefined)
        throw new CellError(
          'via_group',
          'is filled in a row that has ended, which leaves open whether the group lost the role or the user left it',
        );
      if (
        rows.some(({ role }) => role === OWNER) &&
        !policyInForce(adoptions, time).definition.multipleOwners
      )
        throw new CellError(
          'role',
          'is owner in a row that has ended. Give the row a start and an end, or name the next owner',
        );
    }
    for (const row of rows) this.found.removals.push({ line, time, actor, row, isChange });
  }

  private parseRows(cells: RowCells): SheetHolding['row'][] {
    if (this.table !== 'grants') return parseMemberships(this.table, cells);
    const space = requireCell(cells, 'space');
    const holder = parseHolder(cells);
    const roles = this.context.words.parseRoles('role', requireCell(cells, 'roles'));
    if (roles.length === 0) throw new CellError('role', 'is empty');
    if (cells.via_group === undefined) return roles.map((role) => ({ space, ...holder, role }));
    const group = normalizeGroupId(cells.via_group);
    return [
      ...roles.map((role) => ({ space, ...(role === OWNER ? holder : { group }), role })),
      ...(group === EVERYONE_ID ? [] : [{ group, user: holder.user }]),
    ];
  }

  private parseStart(from: string | undefined): number {
    const { dates, options, now } = this.context;
    const start = from === undefined ? options.asOf : dates.parseInstant('from', from);
    if (start === undefined)
      throw new EmptyCellError('from', 'is empty, so nothing says when the row was true', {
        parameter: 'asOf',
        value: 'DATE',
      });
    if (from === undefined && start > now + DAY_MS)
      throw new CellError('from', 'is empty, and --as-of lies in the future');
    if (start > (this.listDate ?? FOREVER)) {
      throw new CellError(
        'from',
        'is later than --as-of, and a list has only what had begun by then. Import such rows without --list',
      );
    }
    return start;
  }

  private parsePeriod({ from, to }: RowCells): Period {
    const start = this.parseStart(from);
    if (to === undefined || meansNoEnd(to)) return { from: start, to: FOREVER };
    const end = this.context.dates.parseInstant('to', to, true);
    if (end > start) return { from: start, to: end };
    // A lookup of an empty cell gives day 0, and 12/31/99 is an old way to write "never".
    const mayMeanOpen = end < Date.UTC(1905, 0) || /(31\D12|12\D31)\D99$/.test(to);
    throw new CellError(
      'to',
      `is ${quote(to)}, which was read as an end at ${formatTime(end)}. That is not later than from, ${formatTime(start)}${mayMeanOpen ? '. If it is a mistake, mend it' : ''}`,
      mayMeanOpen ? { parameter: 'mapValue', value: `to:${to}=open` } : undefined,
    );
  }

  private parseAttributes(
    cells: RowCells,
  ): [about: [string, string], value: string, change: EventChange][] {
    const { words, options } = this.context;
    const { space, licence, name, email, space_type: spaceType = options.spaceType } = cells;
    const claims: ReturnType<HoldingRowParser['parseAttributes']> = [];
    if (space !== undefined && spaceType !== undefined) {
      const type = words.spaceTypes.resolve('space_type', spaceType);
      claims.push([['space_type', space], type, { type: 'space.updated', data: { space, type } }]);
    }
    if (space !== undefined && cells.space_name !== undefined) {
      const data = { space, name: cells.space_name };
      claims.push([['space_name', space], data.name, { type: 'space.updated', data }]);
    }
    if (cells.group !== undefined && cells.group_name !== undefined) {
      const data = { group: normalizeGroupId(cells.group), name: cells.group_name };
      claims.push([['group_name', data.group], data.name, { type: 'group.updated', data }]);
    }
    if ((licence ?? name ?? email) === undefined) return claims;
    const user = requireCell(cells, 'user');
    if (licence !== undefined) {
      const held = words.licences.resolve('licence', licence);
      claims.push([
        ['licence', user],
        held,
        { type: 'licence.assigned', data: { user, licence: held } },
      ]);
    }
    if (name !== undefined)
      claims.push([['name', user], name, { type: 'user.updated', data: { user, name } }]);
    if (email !== undefined)
      claims.push([['email', user], email, { type: 'user.updated', data: { user, email } }]);
    return claims;
  }
}

/** Returns nothing for a top-level group, whose row has no parent. */
function parseMemberships(table: ListTable, cells: RowCells): SheetHolding['row'][] {
  const group = normalizeGroupId(requireCell(cells, 'group'));
  if (cells.subgroup !== undefined) return [{ group, subgroup: normalizeGroupId(cells.subgroup) }];
  if (table === 'memberships') return [{ group, user: requireCell(cells, 'user') }];
  return cells.parent_group === undefined
    ? []
    : [{ group: normalizeGroupId(cells.parent_group), subgroup: group }];
}

function hasEnded({ status }: RowCells): boolean {
  if (status === undefined) return false;
  const mark = findMark(status);
  const meaning = mark ? { yes: 'active', no: 'ended' }[mark] : findStatus(status);
  if (meaning === 'active' || meaning === 'ended') return meaning === 'ended';
  throw new CellError(
    'status',
    `is ${quote(status)}, which does not say whether the access is held. Map it to active, ended or ${SKIP}, or leave the column out with --ignore-column`,
    { parameter: 'mapValue', value: `status:${status}=${meaning ? SKIP : 'STATUS'}` },
  );
}

function isRemovalOrder({ change }: RowCells): boolean {
  const meaning = change === undefined ? 'add' : findChange(change);
  if (meaning) return meaning === 'remove';
  throw new CellError('change', `is ${quote(change ?? '')}, which is neither add nor remove`, {
    parameter: 'mapValue',
    value: `change:${change ?? ''}=CHANGE`,
  });
}

function parseHolder({ user, group }: RowCells): Holder {
  if (user !== undefined && group !== undefined)
    throw new CellError(
      'group',
      'is filled as well as user. A row is about one of them. If the user has the role through the group, map the column to via_group',
    );
  if (group !== undefined) return { group: normalizeGroupId(group) };
  return { user: requireCell({ user }, 'user') };
}
