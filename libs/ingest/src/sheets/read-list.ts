import {
  counted,
  didYouMean,
  distinct,
  folded,
  FOREVER,
  formatTime,
  LedgerError,
  nearMatches,
  quoted,
  type ValidTime,
} from '@whocould/domain';
import type { Change, EventCatalog, ListRow, ListTable } from '@whocould/events';
import { policyInForce } from '@whocould/policy';
import type { ImportDetails, TenantViews } from '@whocould/storage';
import { LIMITS } from '../limits';
import type { ListContent } from '../lists/list-editor';
import type { ListFile } from '../lists/list-import';
import { keyOf, type RowKey } from '../lists/list-rows';
import { sniff } from '../reading/sniff';
import { lackedRows, warnOfLatePolicy } from './earlier-imports';
import { unreadable } from './grid';
import { warnOfUntyped } from './holding-drafts';
import { type Claim, HoldingRows, Holdings } from './holding-rows';
import { assertShallow, type Holding, twoOwners } from './holdings';
import { IdMatcher, type IdReport } from './id-matcher';
import { Lookalikes } from './lookalikes';
import type { SheetContext, SheetOptions } from './options';
import { labelledRowsIn, readingOf, readRows, type Table, tablesIn } from './read-table';
import { factsBehind } from './stored-facts';

type ListOptions = SheetOptions & { readonly list: string; readonly asOf: ValidTime };

export interface ReadList {
  readonly content: Omit<ListContent, 'isConfirmed'>;
  readonly ids: IdReport;
  readonly conflicts: ImportDetails['conflicts'];
  /** The files whose last line has no line break, and so may have been cut off. */
  readonly unterminated: readonly string[];
}

/** The files as the whole of a list. One bad row refuses them all, since a row that is left out ends. */
export async function readList(
  files: readonly ListFile[],
  given: ListOptions,
  context: SheetContext,
): Promise<ReadList> {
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

  const read: { name: string; table: Table; shape: ListTable }[] = [];
  const unterminated: string[] = [];
  for (const file of files) {
    await naming(file.name, async () => {
      if ((await sniff(file.read)).kind !== 'sheet') throw notAList();
      const found = await tablesIn(file.read(), options, warnings);
      if (found.mayBeCut) unterminated.push(file.name);
      for (const table of found.tables) {
        const { shape } = table.header;
        if (shape === 'events') throw notAList();
        read.push({ name: file.name, table, shape });
      }
    });
    if (read.reduce((sum, { table }) => sum + table.rows.length, 0) > LIMITS.sheetRows)
      throw tooManyRows();
  }
  ids.learnLabels(labelledRowsIn(read.map(({ table }) => table)));

  const holdings = new Holdings();
  const lookalikes = new Lookalikes();
  const tables = read.map(({ shape }) => shape);
  for (const { name, table, shape } of read) {
    await naming(name, async () => {
      const rows = new HoldingRows(readingOf(table, options, context, ids), shape, holdings, asOf);
      const faults = await readRows(table, ids, lookalikes, rows);
      if (faults.length === 0) return;
      const errors = faults
        .slice(0, LIMITS.badEventsInFile)
        .map(({ line, field = '', fault }) => ({ line, field, message: fault }));
      throw new LedgerError(
        'invalid-events',
        `${counted(faults.length, 'row')} cannot be accepted, so nothing was stored.`,
        { errors },
      );
    });
  }

  const all = [...holdings.rows.values()].flat();
  if (all.length > LIMITS.sheetRows) throw tooManyRows();
  assertShallow(all);
  assertOneOwner(all, asOf);
  lookalikes.warn(warnings);
  warnOfUntyped(holdings, warnings);
  warnOfLatePolicy(
    all.reduce((first, { from }) => Math.min(first, from), asOf),
    context,
  );
  const conflicts = await lackedRows(holdings, tables, asOf, context, true);
  for (const { message } of conflicts) warnings.add(message);

  const details = [...holdings.claims.values()].map((claims) =>
    detailOf([...claims.values()], asOf),
  );
  const rows = new Map<RowKey, string | undefined>([
    ...details.map(({ key }) => [key, undefined] as const),
    ...all.map((holding) => [keyOf(listRowOf(holding)), holding.actor] as const),
  ]);
  const restated =
    (await withViews((views) => changedSince(views, context.catalog, details, asOf))) ?? new Set();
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
  const twin = names.find((other) => folded(other) === folded(name));
  if (twin !== undefined) {
    throw new LedgerError(
      'invalid-request',
      `There is already a list ${quoted(twin)}. Give that name to add a date to it, or a clearly different name to start another list.`,
    );
  }
  const hint = didYouMean(nearMatches(name, names));
  if (hint) warnings.add(`This starts a new list, ${quoted(name)}.${hint}`);
}

function tooManyRows(): LedgerError {
  return new LedgerError('too-large', `A list may hold ${counted(LIMITS.sheetRows, 'row')}.`);
}

function notAList(): LedgerError {
  return unreadable(
    'This holds events. A list is made of tables of grants, memberships or groups in groups: import it without --list.',
  );
}

async function naming(name: string, work: () => Promise<void>): Promise<void> {
  await work().catch((error: unknown) => {
    throw error instanceof LedgerError
      ? new LedgerError(error.code, `${name}: ${error.message}`, error.details)
      : error;
  });
}

function listRowOf({ row, from, to, isDated }: Holding): ListRow {
  return {
    ...row,
    from: isDated ? formatTime(from) : undefined,
    until: to < FOREVER ? formatTime(to) : undefined,
  };
}

function assertOneOwner(holdings: readonly Holding[], asOf: ValidTime): void {
  const owners = new Map<string | undefined, Holding>();
  for (const holding of holdings.filter(({ isSoleOwner, to }) => isSoleOwner && to > asOf)) {
    const rival = owners.get(holding.row.space);
    if (rival && rival.row.user !== holding.row.user) throw twoOwners(rival, holding);
    owners.set(holding.row.space, holding);
  }
}

interface Detail {
  readonly key: RowKey;
  readonly change: Change;
}

/** A list says what is so at its date, which is what the row with the latest start says. Only a space's type reaches back. */
function detailOf(claims: Claim[], asOf: ValidTime): Detail {
  const { change, value } = claims.reduce((a, b) => (a.from >= b.from ? a : b));
  if (change.type !== 'space.updated') return { key: keyOf(change.data as ListRow), change };
  const from = claims.reduce(
    (first, each) => (each.value === value ? Math.min(first, each.from) : first),
    asOf,
  );
  return {
    key: keyOf({
      space: change.data.space,
      spaceType: value,
      from: from < asOf ? formatTime(from) : undefined,
    }),
    change,
  };
}

/** The licences and types that the ledger has otherwise at the list's date. */
async function changedSince(
  views: TenantViews,
  catalog: EventCatalog,
  details: readonly Detail[],
  asOf: ValidTime,
): Promise<Set<RowKey>> {
  const changed = new Set<RowKey>();
  for await (const { draft, statement, related } of factsBehind(views, catalog, details)) {
    const bearing =
      statement.attribute === 'licence' ? ['licence', 'licence-ended', 'deleted'] : ['type'];
    const last = related.findLast(
      ({ time, attribute }) => time <= asOf && bearing.includes(attribute),
    );
    if (last && last.value !== statement.value) changed.add(draft.key);
  }
  return changed;
}
