import {
  type Change,
  counted,
  DAY_MS,
  FOREVER,
  getOrAdd,
  type Holder,
  idFault,
  OWNER,
  type Period,
  quoted,
} from '@whocould/domain';
import { BadCell } from './grid';
import { endOf, type Holding, merged, startOf, succeededOwners } from './holdings';
import {
  type Cells,
  type Draft,
  groupNamed,
  type Reading,
  required,
  type ShapeReader,
} from './rows';

/** How a list says that a holding has no end. */
const OPEN = /^(open|now|present|current|ongoing|never|none|至今)$/i;

/** A day of the year 9999 says so too, also as Excel's number for the last. */
const LAST_YEAR = /^(9999[-/.]|99991231|2958465\b|\w+[\s/.,-]+\w+[\s/.,-]+9999\b)/;

/** A value that rows give for a user or a space, from their start on. */
interface Claim extends Period {
  readonly line: number;
  readonly value: string;
  readonly change: Change;
}

/** A list of who held what, from when to when. */
export class HoldingRows implements ShapeReader {
  private readonly holdings = new Map<string, Holding[]>();
  /** By what is claimed, and then by the start. */
  private readonly claims = new Map<string, Map<number, Claim>>();
  private readonly untyped = new Set<string>();

  constructor(private readonly reading: Reading) {}

  add(line: number, cells: Cells): void {
    const [space, holder, period] = [
      required(cells, 'space'),
      holderIn(cells),
      this.periodIn(cells),
    ];
    for (const column of ['space', 'user', 'group', 'actor'] as const) {
      const fault = cells[column] === undefined ? undefined : idFault(cells[column]);
      if (fault) throw new BadCell(column, fault);
    }
    const roles = this.reading.words.rolesIn('role', required(cells, 'roles'));
    if (roles.length === 0) throw new BadCell('role', 'is empty');
    if (roles.includes(OWNER) && holder.user === undefined)
      throw new BadCell('role', 'is owner, which only a user can be');

    const claims = this.claimsIn(cells, space).map(([about, value, change]) => {
      const key = JSON.stringify(about);
      const rival = this.claims.get(key)?.get(period.from);
      if (rival && rival.value !== value) {
        throw new BadCell(
          about[0],
          `is ${quoted(value)}, but line ${rival.line} says ${quoted(rival.value)} from the same time`,
        );
      }
      return [key, rival ?? { line, ...period, value, change }] as const;
    });
    for (const [key, claim] of claims)
      getOrAdd(this.claims, key, () => new Map<number, Claim>()).set(claim.from, claim);
    if ((cells.space_type ?? this.reading.options.spaceType) === undefined) this.untyped.add(space);
    for (const role of roles) {
      const key = JSON.stringify([space, holder.user, holder.group, role]);
      getOrAdd(this.holdings, key, () => []).push({
        line,
        actor: cells.actor,
        space,
        holder,
        role,
        ...period,
      });
    }
  }

  drafts(): Draft[] {
    const { now, warnings } = this.reading;
    const holdings = [...this.holdings.values()].flatMap(merged);
    const ended = holdings.filter(({ to }) => to < FOREVER);
    const due = ended.filter(({ to }) => to <= now + DAY_MS);
    if (due.length < ended.length) {
      warnings.add(
        `The end of ${counted(ended.length - due.length, 'holding')} lies in the future and was not stored. Import the file again once it has passed.`,
      );
    }
    const typeless = [...this.untyped].filter(
      (space) => !this.claims.has(JSON.stringify(['space_type', space])),
    );
    if (typeless.length > 0) {
      warnings.add(
        `No type is given for ${counted(typeless.length, 'space')}. Unless the ledger has it, answers there are unknown: add a space_type column, or give --space-type.`,
      );
    }

    const succeeded = succeededOwners(
      holdings.filter(({ role }) => role === OWNER),
      warnings,
    );
    return [
      ...[...this.claims.values()].flatMap((claims) => this.changesOf([...claims.values()])),
      ...due.filter((holding) => !succeeded.has(holding)).map(endOf),
      ...holdings.map(startOf),
    ].sort((a, b) => a.time - b.time);
  }

  private periodIn({ from, to }: Cells): Period {
    const { dates, options, now } = this.reading;
    const start = from === undefined ? options.asOf : dates.instantOf('from', from);
    if (start === undefined)
      throw new BadCell('from', 'is empty. Fill it in, or say with --as-of when the list was made');
    if (start > now + DAY_MS) throw new BadCell('from', 'lies in the future');
    const end =
      to === undefined || OPEN.test(to) || LAST_YEAR.test(to)
        ? FOREVER
        : dates.instantOf('to', to, true);
    if (end <= start) throw new BadCell('to', 'is not later than from');
    return { from: start, to: end };
  }

  private claimsIn(
    cells: Cells,
    space: string,
  ): [about: [string, string], value: string, change: Change][] {
    const { words, options } = this.reading;
    const { licence, name, email, space_type: spaceType = options.spaceType } = cells;
    const claims: ReturnType<HoldingRows['claimsIn']> = [];
    if (spaceType !== undefined) {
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

  /** A value holds until a later row gives another: the end of a role says nothing of a licence. */
  private changesOf(claims: Claim[]): Draft[] {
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
          this.reading.warnings.add(
            'Some users have different licences in rows that overlap. Each counts from its start, until a later one.',
          );
        }
        return before?.value !== claim.value;
      })
      .map(({ line, from: time, change }) => ({ line, time, change }));
  }
}

function holderIn({ user, group }: Cells): Holder {
  if (user !== undefined && group !== undefined)
    throw new BadCell('group', 'is filled as well as user. A row is about one of them');
  if (group !== undefined) return { group: groupNamed(group) };
  return { user: required({ user }, 'user') };
}
