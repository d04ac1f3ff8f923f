import { present } from '@whocould/domain';
import type { ImportDetails } from '@whocould/storage';
import type { Bytes } from '../reading/bytes';
import type { Received } from '../reading/read-json';
import { disagreementsWith } from './disagreements';
import { lackedRows, warnOfEarlierReading, warnOfLatePolicy } from './earlier-imports';
import { EventRows } from './event-rows';
import { squashed } from './grid';
import { draftsOf } from './holding-drafts';
import { HoldingRows, Holdings } from './holding-rows';
import { IdMatcher, type IdReport, idTotalsOf } from './id-matcher';
import { Lookalikes } from './lookalikes';
import type { SheetContext, SheetOptions } from './options';
import { labelledRowsIn, readingOf, readRows, type Table, tablesIn } from './read-table';
import { cellsOf } from './rows';
import { asReceived, identified } from './sheet-events';

export interface Sheet {
  /** The faults of its bad rows, and then the events that the others give. */
  readonly received: Iterable<Received[]>;
  readonly ids: IdReport;
  readonly details: ImportDetails;
}

/** A table that is not a whole list: it adds what it says, and what it leaves out stays as it is. */
export async function readSheet(
  file: Bytes,
  options: SheetOptions,
  context: SheetContext,
): Promise<Sheet> {
  const { warnings, withViews } = context;
  const { tables, digest } = await tablesIn(file, options, warnings);
  const table = present(tables[0], 'a table');
  const ids = new IdMatcher(options.exactIds === true);
  await withViews((views) => ids.load(views));
  const reading = readingOf(table, options, context, ids);
  const { shape } = table.header;
  if (shape === 'events') introduceCreated(table, ids);
  ids.learnLabels(labelledRowsIn([table]));

  const holdings = new Holdings();
  const reader =
    shape === 'events' ? new EventRows(reading) : new HoldingRows(reading, shape, holdings);
  const lookalikes = new Lookalikes();
  const faults = await readRows(table, ids, lookalikes, reader);
  lookalikes.warn(warnings);
  const drafts = reader instanceof EventRows ? reader.drafts() : draftsOf(holdings, warnings);
  const events = await identified(drafts, context);

  const asOf = shape === 'events' ? undefined : options.asOf;
  const conflicts = [
    ...((await withViews((views) => disagreementsWith(views, context.catalog, events, warnings))) ??
      []),
    ...(asOf === undefined ? [] : await lackedRows(holdings, [shape], asOf, context)),
  ];
  for (const { message } of conflicts) warnings.add(message);
  if (events.some(({ isStored }) => !isStored)) warnOfEarlierReading(digest, options, context);
  warnOfLatePolicy(
    drafts.reduce((first, { time }) => Math.min(first, time), Infinity),
    context,
  );
  return {
    received: asReceived(faults, events),
    ids: ids.report(),
    details: { digest, asOf, conflicts, ...idTotalsOf(ids.report()) },
  };
}

function introduceCreated({ header, rows }: Table, ids: IdMatcher): void {
  for (const row of rows) {
    const { type = '', user, space } = cellsOf(header, row);
    if (squashed(type) === 'usercreated' && user !== undefined) ids.introduce('user', user);
    if (squashed(type) === 'spacecreated' && space !== undefined) ids.introduce('space', space);
  }
}
