import { distinct, unreadableInputError } from '@whocould/domain';
import type { ImportDetails } from '@whocould/storage';
import type { ByteSource } from '../input/bytes';
import type { InputItem, UnreadableItem } from '../input/read-json';
import { findLedgerConflicts } from './ledger-conflicts';
import {
  findMissingRowConflicts,
  warnIfAlreadyImported,
  warnIfPolicyStartsLater,
} from './earlier-imports';
import { EventRowParser } from './event-row-parser';
import { buildHoldingDrafts } from './holding-drafts';
import { HoldingRowParser, SheetHoldings } from './holding-row-parser';
import { type IdMatchReport, countIdTotals } from './id-matcher';
import type { SheetContext, SheetOptions } from './options';
import { TableReader } from './read-table';
import { toInputItems, toSheetEvents } from './sheet-events';
import { tryStatementsOf } from './stored-facts';

export interface ParsedSheet {
  /** The errors of the bad rows, followed by the events from the good ones. */
  readonly received: Iterable<InputItem[]>;
  readonly ids: IdMatchReport;
  readonly details: ImportDetails;
}

/** Reads a table imported without `--list`. It only adds: whatever it omits stays unchanged. */
export async function readSheet(
  file: ByteSource,
  options: SheetOptions & { readonly file?: string },
  context: SheetContext,
): Promise<ParsedSheet> {
  const { warnings, withViews, report } = context;
  const reader = new TableReader(options, context);
  const { tables, digest } = await reader.open(file, options.file);
  const shapes = distinct(tables.map(({ header }) => header.shape));
  const isEvents = shapes.includes('events');
  if (isEvents && shapes.length > 1)
    throw unreadableInputError(
      'This holds a table of events and a table of another kind. Give each a file of its own.',
    );
  await reader.prepareIds(tables);

  const rowContext = reader.buildRowContext(tables);
  const holdings = new SheetHoldings();
  const eventRows = new EventRowParser(rowContext);
  let faults: UnreadableItem[] = [];
  for (const table of tables) {
    const { shape } = table.header;
    const parser =
      shape === 'events' ? eventRows : new HoldingRowParser(rowContext, shape, holdings);
    faults = faults.concat(await reader.readRows(table, parser));
  }
  reader.similarIds.warn(warnings);
  const drafts = isEvents ? eventRows.drafts() : buildHoldingDrafts(holdings, report.warnings);
  const events = await toSheetEvents(drafts, context);

  const asOf = isEvents ? undefined : options.asOf;
  const conflicts = [
    ...((await withViews((views) =>
      findLedgerConflicts(views, context.catalog, events, warnings),
    )) ?? []),
    ...(asOf === undefined ? [] : await findMissingRowConflicts(holdings, shapes, asOf, context)),
  ];
  for (const { message } of conflicts) warnings.add(message);
  if (events.some(({ isNew }) => isNew)) warnIfAlreadyImported(digest, options, context);
  warnIfPolicyStartsLater(
    drafts.reduce((first, { time }) => Math.min(first, time), Infinity),
    context,
  );
  if (faults.length > 0) {
    const facts = drafts.flatMap(({ change }) => tryStatementsOf(context.catalog, change));
    reader.ids.keepAdded(facts.flatMap(({ entity, target }) => [entity, target ?? entity]));
  }
  const ids = reader.ids.report();
  return {
    received: toInputItems(faults, events),
    ids,
    details: { digest, asOf, conflicts, ...countIdTotals(ids) },
  };
}
