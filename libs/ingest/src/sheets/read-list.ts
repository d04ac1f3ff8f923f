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
} from '@whocould/domain';
import type { EventChange, EventCatalog, ListRow, ListTable } from '@whocould/events';
import { policyInForce } from '@whocould/policy';
import type { ImportDetails, TenantViews } from '@whocould/storage';
import { LIMITS } from '../limits';
import type { ListContent } from '../lists/list-editor';
import type { ListFile } from '../lists/list-import';
import { toRowKey, type RowKey } from '../lists/list-rows';
import { detectFileKind } from '../input/detect-file-kind';
import { findMissingRowConflicts, warnIfPolicyStartsLater } from './earlier-imports';
import { unreadableInputError } from './grid';
import { warnOfUntypedSpaces } from './holding-drafts';
import { type AttributeValue, HoldingRowParser, SheetHoldings } from './holding-row-parser';
import { assertGroupDepth, type SheetHolding, twoOwnersError } from './holdings';
import { IdMatcher, type IdMatchReport } from './id-matcher';
import { SimilarIdDetector } from './similar-id-detector';
import type { SheetContext, SheetOptions } from './options';
import {
  rowsWithLabels,
  buildRowContext,
  readRows,
  type SheetTable,
  readTables,
} from './read-table';
import { loadRelatedFacts } from './stored-facts';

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
  const { warnings, withViews } = context;
  checkListName(given.list, context);
  const [onlyType, anotherType] = policyInForce(context.adoptions, asOf).spaceTypes.keys();
  const options = {
    ...given,
    spaceType: given.spaceType ?? (anotherType === undefined ? onlyType : undefined),
  };
  const ids = new IdMatcher(options.exactIds === true);
  await withViews((views) => ids.load(views));

  const read: { name: string; table: SheetTable; shape: ListTable }[] = [];
  const unterminated: string[] = [];
  for (const file of files) {
    await withFileNameInErrors(file.name, async () => {
      if ((await detectFileKind(file.read)).kind !== 'sheet') throw notAListError();
      const found = await readTables(file.read(), options, warnings);
      if (found.mayBeCut) unterminated.push(file.name);
      for (const table of found.tables) {
        const { shape } = table.header;
        if (shape === 'events') throw notAListError();
        read.push({ name: file.name, table, shape });
      }
    });
    if (read.reduce((sum, { table }) => sum + table.rows.length, 0) > LIMITS.sheetRows)
      throw tooManyRowsError();
  }
  ids.learnLabels(rowsWithLabels(read.map(({ table }) => table)));

  const holdings = new SheetHoldings();
  const similarIds = new SimilarIdDetector();
  const tables = read.map(({ shape }) => shape);
  for (const { name, table, shape } of read) {
    await withFileNameInErrors(name, async () => {
      const rows = new HoldingRowParser(
        buildRowContext(table, options, context, ids),
        shape,
        holdings,
        asOf,
      );
      const faults = await readRows(table, ids, similarIds, rows);
      if (faults.length === 0) return;
      const errors = faults
        .slice(0, LIMITS.badEventsInFile)
        .map(({ line, field = '', fault }) => ({ line, field, message: fault }));
      throw new LedgerError(
        'invalid-events',
        `${formatCount(faults.length, 'row')} cannot be accepted, so nothing was stored.`,
        { errors },
      );
    });
  }

  const all = [...holdings.rows.values()].flat();
  if (all.length > LIMITS.sheetRows) throw tooManyRowsError();
  assertGroupDepth(all);
  assertOneOwner(all, asOf);
  similarIds.warn(warnings);
  warnOfUntypedSpaces(holdings, warnings);
  warnIfPolicyStartsLater(
    all.reduce((first, { from }) => Math.min(first, from), asOf),
    context,
  );
  const conflicts = await findMissingRowConflicts(holdings, tables, asOf, context, true);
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
    content: { asOf, tables: distinct(tables).sort(), rows, restated },
    ids: ids.report(),
    conflicts,
    unterminated,
  };
}

/** A mistyped name would start a second list, whose rows nothing would ever end. */
function checkListName(name: string, { imports, warnings }: SheetContext): void {
  const names = distinct(
    imports.flatMap(({ list, retractedAt }) => (retractedAt === null ? (list ?? []) : [])),
  );
  if (names.length === 0 || names.includes(name)) return;
  const similar = names.find((other) => foldCase(other) === foldCase(name));
  if (similar !== undefined) {
    throw new LedgerError(
      'invalid-request',
      `There is already a list ${quote(similar)}. Give that name to add a date to it, or a clearly different name to start another list.`,
    );
  }
  const hint = didYouMean(findSimilarNames(name, names));
  if (hint) warnings.add(`This starts a new list, ${quote(name)}.${hint}`);
}

function tooManyRowsError(): LedgerError {
  return new LedgerError('too-large', `A list may hold ${formatCount(LIMITS.sheetRows, 'row')}.`);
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
  if (change.type !== 'space.updated') return { key: toRowKey(change.data as ListRow), change };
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
