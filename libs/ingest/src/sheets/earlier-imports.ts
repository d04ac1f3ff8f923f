import { formatCount, FOREVER, formatTime, OWNER, quote, type ValidTime } from '@whocould/domain';
import { type EventChange, type ListTable, parseOwnEvent } from '@whocould/events';
import { resolveAdoptedPolicy } from '@whocould/policy';
import type { ImportDetails, ImportRecord } from '@whocould/storage';
import { toRowKey, tableOf } from '../lists/list-rows';
import type { TableKind } from './columns';
import type { SheetHoldings } from './holding-row-parser';
import type { SheetHolding } from './holdings';
import type { SheetContext, SheetOptions } from './options';

type HoldingKey = SheetHolding['row'];

/** How many earlier and later imports are searched for one with the same kind of table. */
const MAX_COMPARED = 6;

/**
 * Dated exports imported without `--list` only add, so someone missing from a later one keeps their
 * access. Compares this export with the nearest earlier and later ones, and reports the missing rows.
 */
export async function findMissingRowConflicts(
  holdings: SheetHoldings,
  shapes: readonly TableKind[],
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

  const earlier = await loadNearestImport(
    dated.filter((each) => (each.asOf ?? 0) < asOf).reverse(),
    shapes,
    context,
  );
  const gone = earlier && findMissingRows(earlier.rows, own);
  if (earlier && gone?.[0]) {
    const why = isList
      ? 'A list ends only what it gave itself, so they stay in force.'
      : 'They stay in force, since a file only adds.';
    conflicts.push({
      import: earlier.record.id,
      message: `This lacks ${formatCount(gone.length, 'row')} of import ${earlier.record.id}, such as ${describeRow(gone[0])}. ${why} ${remedy}`,
    });
  }
  const later = isList
    ? undefined
    : await loadNearestImport(
        dated.filter((each) => (each.asOf ?? 0) > asOf),
        shapes,
        context,
      );
  const left = later && findMissingRows(own, later.rows);
  if (later && left?.[0]) {
    conflicts.push({
      import: later.record.id,
      message: `The later import ${later.record.id} lacks ${formatCount(left.length, 'row')} of this, such as ${describeRow(left[0])}. They stay in force, since a file only adds. ${remedy}`,
    });
  }
  return conflicts;
}

interface ImportedRow {
  readonly row: HoldingKey;
  readonly isOpen: boolean;
}

function findMissingRows(
  before: readonly ImportedRow[],
  after: readonly ImportedRow[],
): HoldingKey[] {
  const kept = new Set(after.map(({ row }) => toRowKey(row)));
  return before
    .filter(({ row, isOpen }) => isOpen && !kept.has(toRowKey(row)))
    .map(({ row }) => row);
}

async function loadNearestImport(
  records: readonly ImportRecord[],
  shapes: readonly TableKind[],
  { entriesAt }: SheetContext,
): Promise<{ record: ImportRecord; rows: ImportedRow[] } | undefined> {
  for (const record of records.slice(0, MAX_COMPARED)) {
    const rows: ImportedRow[] = [];
    for await (const entries of entriesAt([...record.coverage])) {
      for (const change of entries.flatMap(
        ({ event }) => parseOwnEvent(JSON.parse(event)).changes,
      )) {
        const row = toHoldingKey(change);
        if (row && shapes.includes(tableOf(row) as ListTable))
          rows.push({ row, isOpen: !('until' in change.data) });
      }
    }
    if (rows.length > 0) return { record, rows };
  }
  return undefined;
}

function toHoldingKey({ type, data }: EventChange): HoldingKey | undefined {
  if (type === 'role.granted')
    return { space: data.space, user: data.user, group: data.group, role: data.roles[0] };
  if (type === 'group.member-added')
    return { group: data.group, user: data.user, subgroup: data.subgroup };
  return type === 'space.updated' && data.owner
    ? { space: data.space, user: data.owner, role: OWNER }
    : undefined;
}

function describeRow({ space, role, user, group = '', subgroup }: HoldingKey): string {
  if (space === undefined) return `${quote(user ?? subgroup ?? '')} in the group ${quote(group)}`;
  return `${quote(user ?? group)} as ${role ?? ''} in ${quote(space)}`;
}

/** Warns when a file yields new events although it was imported before, which means with other options. */
export function warnIfAlreadyImported(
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

export function warnIfPolicyStartsLater(
  earliest: ValidTime,
  { adoptions: [first], warnings }: SheetContext,
): void {
  if (first?.attribute !== 'inline-policy' || earliest >= first.time) return;
  warnings.add(
    `This reaches back to ${formatTime(earliest)}, but ${resolveAdoptedPolicy(first).name} was adopted only at ${formatTime(first.time)}. Until then, Qlik's rules answer. Adopt the policy again with an earlier --from.`,
  );
}
