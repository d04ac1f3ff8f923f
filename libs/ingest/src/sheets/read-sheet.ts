import { ensureDefined } from '@whocould/domain';
import type { ImportDetails } from '@whocould/storage';
import type { ByteSource } from '../input/bytes';
import type { InputItem } from '../input/read-json';
import { findLedgerConflicts } from './ledger-conflicts';
import {
  findMissingRowConflicts,
  warnIfAlreadyImported,
  warnIfPolicyStartsLater,
} from './earlier-imports';
import { EventRowParser } from './event-row-parser';
import { normalizeName } from './grid';
import { buildHoldingDrafts } from './holding-drafts';
import { HoldingRowParser, SheetHoldings } from './holding-row-parser';
import { IdMatcher, type IdMatchReport, countIdTotals } from './id-matcher';
import { SimilarIdDetector } from './similar-id-detector';
import type { SheetContext, SheetOptions } from './options';
import {
  rowsWithLabels,
  buildRowContext,
  readRows,
  type SheetTable,
  readTables,
} from './read-table';
import { toRowCells } from './rows';
import { toInputItems, toSheetEvents } from './sheet-events';

export interface ParsedSheet {
  /** The errors of the bad rows, followed by the events from the good ones. */
  readonly received: Iterable<InputItem[]>;
  readonly ids: IdMatchReport;
  readonly details: ImportDetails;
}

/** Reads a table imported without `--list`. It only adds: whatever it omits stays unchanged. */
export async function readSheet(
  file: ByteSource,
  options: SheetOptions,
  context: SheetContext,
): Promise<ParsedSheet> {
  const { warnings, withViews } = context;
  const { tables, digest } = await readTables(file, options, warnings);
  const table = ensureDefined(tables[0], 'a table');
  const ids = new IdMatcher(options.exactIds === true);
  await withViews((views) => ids.load(views));
  const rowContext = buildRowContext(table, options, context, ids);
  const { shape } = table.header;
  if (shape === 'events') registerCreatedEntities(table, ids);
  ids.learnLabels(rowsWithLabels([table]));

  const holdings = new SheetHoldings();
  const parser =
    shape === 'events'
      ? new EventRowParser(rowContext)
      : new HoldingRowParser(rowContext, shape, holdings);
  const similarIds = new SimilarIdDetector();
  const faults = await readRows(table, ids, similarIds, parser);
  similarIds.warn(warnings);
  const drafts =
    parser instanceof EventRowParser ? parser.drafts() : buildHoldingDrafts(holdings, warnings);
  const events = await toSheetEvents(drafts, context);

  const asOf = shape === 'events' ? undefined : options.asOf;
  const conflicts = [
    ...((await withViews((views) =>
      findLedgerConflicts(views, context.catalog, events, warnings),
    )) ?? []),
    ...(asOf === undefined ? [] : await findMissingRowConflicts(holdings, [shape], asOf, context)),
  ];
  for (const { message } of conflicts) warnings.add(message);
  if (events.some(({ isStored }) => !isStored)) warnIfAlreadyImported(digest, options, context);
  warnIfPolicyStartsLater(
    drafts.reduce((first, { time }) => Math.min(first, time), Infinity),
    context,
  );
  return {
    received: toInputItems(faults, events),
    ids: ids.report(),
    details: { digest, asOf, conflicts, ...countIdTotals(ids.report()) },
  };
}

function registerCreatedEntities({ header, rows }: SheetTable, ids: IdMatcher): void {
  for (const row of rows) {
    const { type = '', user, space } = toRowCells(header, row);
    if (normalizeName(type) === 'usercreated' && user !== undefined) ids.registerNew('user', user);
    if (normalizeName(type) === 'spacecreated' && space !== undefined)
      ids.registerNew('space', space);
  }
}
