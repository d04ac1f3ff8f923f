import { REVIEW_DECISIONS } from '@whocould/events';
import { formatReadableIso, sentenceInZone } from '@whocould/queries';
import { WorkbookWriter } from '@whocould/reports';
import type { ItemReader } from '../items/item-reader';
import type { ItemState } from '../log/review';
import {
  ACCESS,
  cellsOf,
  type Column,
  CONTEXT,
  headingsOf,
  IDS,
  ITEM,
  OUTCOME,
  READ_COLUMNS,
} from './columns';

/** These two start empty, so that an old copy of the workbook cannot bring back an old decision. */
const TO_FILL_IN: readonly Column[] = [
  [READ_COLUMNS.decision, () => null],
  [READ_COLUMNS.reason, () => null],
];

const COLUMNS: readonly Column[] = [ITEM, ...ACCESS, ...TO_FILL_IN, ...CONTEXT, ...OUTCOME, ...IDS];

/** A workbook for a reviewer to fill in and send back. */
export async function* writeDecisionWorkbook(
  reader: ItemReader,
  states: readonly ItemState[],
  zone: string | undefined,
): AsyncGenerator<Uint8Array> {
  const { name, at, due, caveats } = reader.review.start;
  const book = new WorkbookWriter();
  book.startSheet('Items', headingsOf(COLUMNS), { [READ_COLUMNS.decision]: REVIEW_DECISIONS });
  for await (const items of reader.batches(states)) {
    book.add(cellsOf(COLUMNS, items, { zone, permissions: reader.permissions }));
    yield book.flush();
  }
  book.startSheet('About', ['Review', name]);
  book.add([
    ['Access as of', formatReadableIso(at, zone)],
    ['Due', formatReadableIso(due, zone)],
    ['Zone', zone ?? 'UTC'],
    [
      'How to decide',
      'Write keep or revoke under Decision. Privileged access also needs a reason.',
    ],
    ['Empty rows', 'A row without a decision stays as it is. Silence is never approval.'],
    ['Last used', sentenceInZone(await reader.describeUse(), zone)],
    ...caveats.map(({ message }) => ['Caveat', sentenceInZone(message, zone)]),
  ]);
  book.end();
  yield book.flush();
}
