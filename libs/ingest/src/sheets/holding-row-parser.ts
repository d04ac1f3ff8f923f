import {
  DAY_MS,
  findIdError,
  FOREVER,
  getOrAdd,
  OWNER,
  type Period,
  quote,
} from '@whocould/domain';
import type { EventChange, Holder, ListTable } from '@whocould/events';
import { policyInForce } from '@whocould/policy';
import type { RowCells } from './columns';
import { CellError } from './grid';
import type { SheetHolding } from './holdings';
import { normalizeGroupId, requireCell, type RowContext, type RowParser } from './rows';

/** Words in the `to` column that mean "no end". */
const NO_END = /^(open|now|present|current|ongoing|never|none|至今)$/i;

/** A date in the year 9999 also means "no end". 2958465 is Excel's serial number for 9999-12-31. */
const LAST_YEAR = /^(9999[-/.]|99991231|2958465\b|\w+[\s/.,-]+\w+[\s/.,-]+9999\b)/;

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
    const rows =
      this.table === 'grants' ? this.parseGrants(cells) : parseMemberships(this.table, cells);
    const period = this.parsePeriod(cells);
    for (const column of ['space', 'user', 'group', 'subgroup', 'parent_group', 'actor'] as const) {
      const fault = cells[column] === undefined ? undefined : findIdError(cells[column]);
      if (fault) throw new CellError(column, fault);
    }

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

  private parseGrants(cells: RowCells): SheetHolding['row'][] {
    const space = requireCell(cells, 'space');
    const holder = parseHolder(cells);
    const roles = this.context.words.parseRoles('role', requireCell(cells, 'roles'));
    if (roles.length === 0) throw new CellError('role', 'is empty');
    return roles.map((role) => ({ space, ...holder, role }));
  }

  private parsePeriod({ from, to }: RowCells): Period {
    const { dates, options, now } = this.context;
    const start = from === undefined ? options.asOf : dates.parseInstant('from', from);
    if (start === undefined)
      throw new CellError(
        'from',
        'is empty. Fill it in, or say with --as-of when the list was made',
      );
    if (from === undefined && start > now + DAY_MS)
      throw new CellError('from', 'is empty, and --as-of lies in the future');
    if (start > (this.listDate ?? FOREVER)) {
      throw new CellError(
        'from',
        'is later than --as-of, and a list has only what had begun by then. Import such rows without --list',
      );
    }
    const end =
      to === undefined || NO_END.test(to) || LAST_YEAR.test(to)
        ? FOREVER
        : dates.parseInstant('to', to, true);
    if (end <= start) throw new CellError('to', 'is not later than from');
    return { from: start, to: end };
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
  if (table === 'memberships') return [{ group, user: requireCell(cells, 'user') }];
  if (cells.subgroup !== undefined) return [{ group, subgroup: normalizeGroupId(cells.subgroup) }];
  return cells.parent_group === undefined
    ? []
    : [{ group: normalizeGroupId(cells.parent_group), subgroup: group }];
}

function parseHolder({ user, group }: RowCells): Holder {
  if (user !== undefined && group !== undefined)
    throw new CellError('group', 'is filled as well as user. A row is about one of them');
  if (group !== undefined) return { group: normalizeGroupId(group) };
  return { user: requireCell({ user }, 'user') };
}
