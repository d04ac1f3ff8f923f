import { DAY_MS, FOREVER, getOrAdd, idFault, OWNER, type Period, quoted } from '@whocould/domain';
import type { Change, Holder, ListTable } from '@whocould/events';
import { policyInForce } from '@whocould/policy';
import type { Cells } from './columns';
import { BadCell } from './grid';
import type { Holding } from './holdings';
import { groupNamed, type Reading, required, type ShapeReader } from './rows';

/** How a list says that a holding has no end. */
const OPEN = /^(open|now|present|current|ongoing|never|none|至今)$/i;

/** A day of the year 9999 says so too, also as Excel's number for the last. */
const LAST_YEAR = /^(9999[-/.]|99991231|2958465\b|\w+[\s/.,-]+\w+[\s/.,-]+9999\b)/;

/** A value that rows give for a user or a space, from their start on. */
export interface Claim extends Period {
  readonly line: number;
  readonly value: string;
  readonly change: Change;
}

/** What one or more tables of holdings say. */
export class Holdings {
  /** By what is held, and by whom. */
  readonly rows = new Map<string, Holding[]>();
  /** By what is claimed, and then by the start. */
  readonly claims = new Map<string, Map<number, Claim>>();
  readonly untyped = new Set<string>();
}

/** A table of who held which role or was in which group, from when to when. */
export class HoldingRows implements ShapeReader {
  constructor(
    private readonly reading: Reading,
    private readonly table: ListTable,
    private readonly found: Holdings,
    /** For a whole list: its date. */
    private readonly listDate?: number,
  ) {}

  add(line: number, cells: Cells): void {
    const { found } = this;
    const rows = this.table === 'grants' ? this.grantsIn(cells) : membershipsIn(this.table, cells);
    const period = this.periodIn(cells);
    for (const column of ['space', 'user', 'group', 'subgroup', 'parent_group', 'actor'] as const) {
      const fault = cells[column] === undefined ? undefined : idFault(cells[column]);
      if (fault) throw new BadCell(column, fault);
    }

    const claims = this.claimsIn(cells).map(([about, value, change]) => {
      const key = JSON.stringify(about);
      const rival = found.claims.get(key)?.get(period.from);
      if (rival && rival.value !== value) {
        throw new BadCell(
          about[0],
          `is ${quoted(value)}, but line ${rival.line} says ${quoted(rival.value)} from the same time`,
        );
      }
      return [key, rival ?? { line, ...period, value, change }] as const;
    });
    const { multipleOwners } = policyInForce(this.reading.adoptions, period.from).definition;
    if (!multipleOwners && rows.some(({ role, user }) => role === OWNER && user === undefined)) {
      throw new BadCell('role', 'is owner, which only a user can be');
    }

    for (const [key, claim] of claims)
      getOrAdd(found.claims, key, () => new Map<number, Claim>()).set(claim.from, claim);
    if (
      cells.space !== undefined &&
      (cells.space_type ?? this.reading.options.spaceType) === undefined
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

  private grantsIn(cells: Cells): Holding['row'][] {
    const space = required(cells, 'space');
    const holder = holderIn(cells);
    const roles = this.reading.words.rolesIn('role', required(cells, 'roles'));
    if (roles.length === 0) throw new BadCell('role', 'is empty');
    return roles.map((role) => ({ space, ...holder, role }));
  }

  private periodIn({ from, to }: Cells): Period {
    const { dates, options, now } = this.reading;
    const start = from === undefined ? options.asOf : dates.instantOf('from', from);
    if (start === undefined)
      throw new BadCell('from', 'is empty. Fill it in, or say with --as-of when the list was made');
    if (from === undefined && start > now + DAY_MS)
      throw new BadCell('from', 'is empty, and --as-of lies in the future');
    if (start > (this.listDate ?? FOREVER)) {
      throw new BadCell(
        'from',
        'is later than --as-of, and a list has only what had begun by then. Import such rows without --list',
      );
    }
    const end =
      to === undefined || OPEN.test(to) || LAST_YEAR.test(to)
        ? FOREVER
        : dates.instantOf('to', to, true);
    if (end <= start) throw new BadCell('to', 'is not later than from');
    return { from: start, to: end };
  }

  private claimsIn(cells: Cells): [about: [string, string], value: string, change: Change][] {
    const { words, options } = this.reading;
    const { space, licence, name, email, space_type: spaceType = options.spaceType } = cells;
    const claims: ReturnType<HoldingRows['claimsIn']> = [];
    if (space !== undefined && spaceType !== undefined) {
      const type = words.spaceTypes.nameOf('space_type', spaceType);
      claims.push([['space_type', space], type, { type: 'space.updated', data: { space, type } }]);
    }
    if ((licence ?? name ?? email) === undefined) return claims;
    const user = required(cells, 'user');
    if (licence !== undefined) {
      const held = words.licences.nameOf('licence', licence);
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

/** None for a group at the top, whose row gives nobody anything. */
function membershipsIn(table: ListTable, cells: Cells): Holding['row'][] {
  const group = groupNamed(required(cells, 'group'));
  if (table === 'memberships') return [{ group, user: required(cells, 'user') }];
  if (cells.subgroup !== undefined) return [{ group, subgroup: groupNamed(cells.subgroup) }];
  return cells.parent_group === undefined
    ? []
    : [{ group: groupNamed(cells.parent_group), subgroup: group }];
}

function holderIn({ user, group }: Cells): Holder {
  if (user !== undefined && group !== undefined)
    throw new BadCell('group', 'is filled as well as user. A row is about one of them');
  if (group !== undefined) return { group: groupNamed(group) };
  return { user: required({ user }, 'user') };
}
