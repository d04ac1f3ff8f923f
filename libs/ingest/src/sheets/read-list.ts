import {
  formatCount,
  didYouMean,
  distinct,
  foldCase,
  FOREVER,
  formatTime,
  LedgerError,
  findSimilarNames,
  quote,
  type ValidTime,
  unreadableInputError,
} from '@whocould/domain';
import type { EventChange, EventCatalog, ListRow, ListTable } from '@whocould/events';
import { policyInForce } from '@whocould/policy';
import type { ImportDetails, TenantViews } from '@whocould/storage';
import { LIMITS } from '../limits';
import type { ListContent } from '../lists/list-editor';
import type { ListFile } from '../lists/list-import';
import { tableOf, toRowKey, type RowKey } from '../lists/list-rows';
import type { UnreadableItem } from '../input/read-json';
import { detectFileKind } from '../input/detect-file-kind';
import { findMissingRowConflicts, warnIfPolicyStartsLater } from './earlier-imports';
import { settleRemovals, warnOfUntypedSpaces } from './holding-drafts';
import { type AttributeValue, HoldingRowParser, SheetHoldings } from './holding-row-parser';
import { assertGroupDepth, type SheetHolding, twoOwnersError } from './holdings';
import type { IdMatchReport } from './id-matcher';
import type { SheetContext, SheetOptions } from './options';
import { type SheetFile, TableReader } from './read-table';
import { loadRelatedFacts } from './stored-facts';
import { tooManyRowsError } from './table/read-records';

type ListOptions = SheetOptions & { readonly list: string; readonly asOf: ValidTime };

export interface ParsedList {
  readonly content: Omit<ListContent, 'isConfirmed'>;
  readonly ids: IdMatchReport;
  readonly conflicts: ImportDetails['conflicts'];
  /** The files whose last line has no line break, and so may have been cut off. */
  readonly unterminated: readonly string[];
}

/** Reads the files as one complete list. One bad row rejects them all: skipping it would end its access. */
export async function readList(
  files: readonly ListFile[],
  given: ListOptions,
  context: SheetContext,
): Promise<ParsedList> {
  const { asOf } = given;
  const { warnings, withViews, report } = context;
  checkListName(given.list, context, !given.hidesLedger);
  const [onlyType, anotherType] = policyInForce(context.adoptions, asOf).spaceTypes.keys();
  const options = {
    ...given,
    spaceType: given.spaceType ?? (anotherType === undefined ? onlyType : undefined),
  };
  const reader = new TableReader(options, context);
  const read: (SheetFile & { name: string })[] = [];
  let rowCount = 0;
  for (const { name, read: open } of files) {
    await withFileNameInErrors(name, async () => {
      if ((await detectFileKind(open)).kind !== 'sheet') throw notAListError();
      const file = await reader.open(open(), name);
      read.push({ ...file, name });
      for (const { records } of file.tables) rowCount += records.length;
    });
    if (rowCount > LIMITS.sheetRows) throw tooManyRowsError();
  }
  await reader.prepareIds(read.flatMap((file) => file.tables));

  const holdings = new SheetHoldings();
  const tables = new Set<ListTable>();
  for (const file of read) {
    await withFileNameInErrors(file.name, async () => {
      const rowContext = reader.buildRowContext(file.tables);
      for (const table of file.tables) {
        const { shape } = table.header;
        if (shape === 'events') throw notAListError();
        tables.add(shape);
        assertNoFaults(
          await reader.readRows(table, new HoldingRowParser(rowContext, shape, holdings, asOf)),
        );
      }
    });
  }

  settleRemovals(holdings, report.warnings);
  const all = [...holdings.rows.values()].flat();
  if (all.length > LIMITS.sheetRows) throw tooManyRowsError();
  for (const { row } of all) tables.add(tableOf(row) ?? 'grants');
  assertGroupDepth(all);
  assertOneOwner(all, asOf);
  reader.similarIds.warn(warnings);
  warnOfUntypedSpaces(holdings, report.warnings);
  warnIfPolicyStartsLater(
    all.reduce((first, { from }) => Math.min(first, from), asOf),
    context,
  );
  const conflicts = await findMissingRowConflicts(holdings, [...tables], asOf, context, true);
  for (const { message } of conflicts) warnings.add(message);

  const details = [...holdings.claims.values()].map((claims) =>
    toAttributeRow([...claims.values()], asOf),
  );
  const rows = new Map<RowKey, string | undefined>([
    ...details.map(({ key }) => [key, undefined] as const),
    ...all.map((holding) => [toRowKey(toListRow(holding)), holding.actor] as const),
  ]);
  const restated =
    (await withViews((views) => findChangedAttributes(views, context.catalog, details, asOf))) ??
    new Set();
  return {
    content: { asOf, tables: [...tables].sort(), rows, restated },
    ids: reader.ids.report(),
    conflicts,
    unterminated: read.flatMap(({ name, mayBeCut }) => (mayBeCut ? name : [])),
  };
}

/** A mistyped name would start a second list, whose rows nothing would ever end. */
function checkListName(name: string, { imports, warnings }: SheetContext, mayRead: boolean): void {
  const names = distinct(
    imports.flatMap(({ list, retractedAt }) => (retractedAt === null ? (list ?? []) : [])),
  );
  if (names.length === 0 || names.includes(name)) return;
  const similar = names.find((other) => foldCase(other) === foldCase(name));
  if (similar !== undefined) {
    throw new LedgerError(
      'invalid-request',
      `There is already a list ${mayRead ? quote(similar) : 'whose name differs only in case'}. Give that name to add a date to it, or a clearly different name to start another list.`,
    );
  }
  const hint = didYouMean(findSimilarNames(name, names));
  if (hint) warnings.add(`This starts a new list, ${quote(name)}.${hint}`);
}

function assertNoFaults(faults: readonly UnreadableItem[]): void {
  if (faults.length === 0) return;
  const errors = faults
    .slice(0, LIMITS.badEventsInFile)
    .map(({ line, field = '', fault }) => ({ line, field, message: fault }));
  throw new LedgerError(
    'invalid-events',
    `${formatCount(faults.length, 'row')} cannot be accepted, so nothing was stored.`,
    { errors },
  );
}

function notAListError(): LedgerError {
  return unreadableInputError(
    'This holds events. A list is made of tables of grants, memberships or groups in groups: import it without --list.',
  );
}

async function withFileNameInErrors(name: string, work: () => Promise<void>): Promise<void> {
  await work().catch((error: unknown) => {
    throw error instanceof LedgerError
      ? new LedgerError(error.code, `${name}: ${error.message}`, error.details)
      : error;
  });
}

function toListRow({ row, from, to, isDated }: SheetHolding): ListRow {
  return {
    ...row,
    from: isDated ? formatTime(from) : undefined,
    until: to < FOREVER ? formatTime(to) : undefined,
  };
}

function assertOneOwner(holdings: readonly SheetHolding[], asOf: ValidTime): void {
  const owners = new Map<string | undefined, SheetHolding>();
  for (const holding of holdings.filter(({ isSoleOwner, to }) => isSoleOwner && to > asOf)) {
    const other = owners.get(holding.row.space);
    if (other && other.row.user !== holding.row.user) throw twoOwnersError(other, holding);
    owners.set(holding.row.space, holding);
  }
}

interface AttributeRow {
  readonly key: RowKey;
  readonly change: EventChange;
}

/** Takes the value from the row with the latest start. Only a space's type can predate the list's date. */
function toAttributeRow(claims: AttributeValue[], asOf: ValidTime): AttributeRow {
  const { change, value } = claims.reduce((a, b) => (a.from >= b.from ? a : b));
  if (change.type !== 'space.updated' || change.data.type === undefined)
    return { key: toRowKey(change.data as ListRow), change };
  const from = claims.reduce(
    (first, each) => (each.value === value ? Math.min(first, each.from) : first),
    asOf,
  );
  return {
    key: toRowKey({
      space: change.data.space,
      spaceType: value,
      from: from < asOf ? formatTime(from) : undefined,
    }),
    change,
  };
}

/** Finds the licences and space types for which the ledger has a different value at the list's date. */
async function findChangedAttributes(
  views: TenantViews,
  catalog: EventCatalog,
  details: readonly AttributeRow[],
  asOf: ValidTime,
): Promise<Set<RowKey>> {
  const changed = new Set<RowKey>();
  for await (const { draft, statement, related } of loadRelatedFacts(views, catalog, details)) {
    const relevant =
      statement.attribute === 'licence' ? ['licence', 'licence-ended', 'deleted'] : ['type'];
    const last = related.findLast(
      ({ time, attribute }) => time <= asOf && relevant.includes(attribute),
    );
    if (last && last.value !== statement.value) changed.add(draft.key);
  }
  return changed;
}
