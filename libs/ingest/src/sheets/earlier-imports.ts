import { counted, FOREVER, formatTime, OWNER, quoted, type ValidTime } from '@whocould/domain';
import { type Change, type ListTable, parseOwnEvent } from '@whocould/events';
import { adoptedPolicy } from '@whocould/policy';
import type { ImportDetails, ImportRecord } from '@whocould/storage';
import { keyOf, tableOf } from '../lists/list-rows';
import type { Shape } from './columns';
import type { Holdings } from './holding-rows';
import type { Holding } from './holdings';
import type { SheetContext, SheetOptions } from './options';

type Row = Holding['row'];

/** How many imports on each side are read in search of one with the same kind of table. */
const MAX_COMPARED = 6;

/**
 * Dated exports that were imported without `--list` only add, so whoever has left them keeps their
 * access. Holds this one against the nearest before and after it.
 */
export async function lackedRows(
  holdings: Holdings,
  shapes: readonly Shape[],
  asOf: ValidTime,
  context: SheetContext,
  isList = false,
): Promise<NonNullable<ImportDetails['conflicts']>> {
  const dated = context.imports
    .filter(
      (each) => each.asOf !== undefined && each.digest !== undefined && each.retractedAt === null,
    )
    .sort((a, b) => (a.asOf ?? 0) - (b.asOf ?? 0));
  const own = [...holdings.rows.values()]
    .flat()
    .map(({ row, to }) => ({ row, isOpen: to === FOREVER }));
  const remedy = `To end what a later export lacks, retract the imports and import each export with --list NAME --as-of DATE.`;
  const conflicts = [];

  const earlier = await nearest(
    dated.filter((each) => (each.asOf ?? 0) < asOf).reverse(),
    shapes,
    context,
  );
  const gone = earlier && missing(earlier.rows, own);
  if (earlier && gone?.[0]) {
    const why = isList
      ? 'A list ends only what it gave itself, so they stay in force.'
      : 'They stay in force, since a file only adds.';
    conflicts.push({
      import: earlier.record.id,
      message: `This lacks ${counted(gone.length, 'row')} of import ${earlier.record.id}, such as ${described(gone[0])}. ${why} ${remedy}`,
    });
  }
  const later = isList
    ? undefined
    : await nearest(
        dated.filter((each) => (each.asOf ?? 0) > asOf),
        shapes,
        context,
      );
  const left = later && missing(own, later.rows);
  if (later && left?.[0]) {
    conflicts.push({
      import: later.record.id,
      message: `The later import ${later.record.id} lacks ${counted(left.length, 'row')} of this, such as ${described(left[0])}. They stay in force, since a file only adds. ${remedy}`,
    });
  }
  return conflicts;
}

interface Held {
  readonly row: Row;
  readonly isOpen: boolean;
}

function missing(before: readonly Held[], after: readonly Held[]): Row[] {
  const kept = new Set(after.map(({ row }) => keyOf(row)));
  return before.filter(({ row, isOpen }) => isOpen && !kept.has(keyOf(row))).map(({ row }) => row);
}

async function nearest(
  records: readonly ImportRecord[],
  shapes: readonly Shape[],
  { entriesAt }: SheetContext,
): Promise<{ record: ImportRecord; rows: Held[] } | undefined> {
  for (const record of records.slice(0, MAX_COMPARED)) {
    const rows: Held[] = [];
    for await (const entries of entriesAt([...record.coverage])) {
      for (const change of entries.flatMap(
        ({ event }) => parseOwnEvent(JSON.parse(event)).changes,
      )) {
        const row = rowGivenBy(change);
        if (row && shapes.includes(tableOf(row) as ListTable))
          rows.push({ row, isOpen: !('until' in change.data) });
      }
    }
    if (rows.length > 0) return { record, rows };
  }
  return undefined;
}

function rowGivenBy({ type, data }: Change): Row | undefined {
  if (type === 'role.granted')
    return { space: data.space, user: data.user, group: data.group, role: data.roles[0] };
  if (type === 'group.member-added')
    return { group: data.group, user: data.user, subgroup: data.subgroup };
  return type === 'space.updated' && data.owner
    ? { space: data.space, user: data.owner, role: OWNER }
    : undefined;
}

function described({ space, role, user, group = '', subgroup }: Row): string {
  if (space === undefined) return `${quoted(user ?? subgroup ?? '')} in the group ${quoted(group)}`;
  return `${quoted(user ?? group)} as ${role ?? ''} in ${quoted(space)}`;
}

/** For a file that gives new events although it has been imported: it was read with other flags then. */
export function warnOfEarlierReading(
  digest: string,
  { asOf }: SheetOptions,
  { imports, warnings }: SheetContext,
): void {
  const same = imports.findLast((each) => each.digest === digest && each.retractedAt === null);
  if (!same) return;
  const how =
    same.asOf === asOf || same.asOf === undefined
      ? 'read in another way'
      : `as of ${formatTime(same.asOf)}`;
  warnings.add(
    `Import ${same.id} was this same file, ${how}, and it stands too. If that was wrong, take it back with \`whocould retract --import ${same.id}\`.`,
  );
}

export function warnOfLatePolicy(
  earliest: ValidTime,
  { adoptions: [first], warnings }: SheetContext,
): void {
  if (first?.attribute !== 'inline-policy' || earliest >= first.time) return;
  warnings.add(
    `This reaches back to ${formatTime(earliest)}, but ${adoptedPolicy(first).name} was adopted only at ${formatTime(first.time)}. Until then, Qlik's rules answer. Adopt the policy again with an earlier --from.`,
  );
}
