// The two files of a package that people read.
import { chunksOf, formatTime, formatWallClock } from '@whocould/domain';
import { formatReadableIso } from '@whocould/queries';
import {
  definitionList,
  escapeMarkup,
  formatCell,
  openHtmlPage,
  type ReportCell,
  type SummaryLine,
  WorkbookWriter,
} from '@whocould/reports';
import type { ItemReader } from '../items/item-reader';
import type { ItemState, Review, ReviewEntry } from '../log/review';
import type { LateChangeFields, ReviewResponse } from '../review.responses';
import {
  ACCESS,
  type CellContext,
  cellsOf,
  type Column,
  CONTEXT,
  headingsOf,
  IDS,
  ITEM,
  LOOK_BACK,
  OUTCOME,
  REMOVAL,
} from '../workbook/columns';
import type { Manifest } from './manifest';

/** The summary is for printing. The workbook has every row. */
const MAX_PRINTED_ROWS = 500;
const ROWS_PER_PIECE = 1000;

export interface PackageContent {
  readonly reader: ItemReader;
  readonly zone: string | undefined;
  readonly summary: ReviewResponse;
  readonly states: readonly ItemState[];
  readonly removals: Manifest['removals'];
  readonly lateChanges: readonly LateChangeFields[];
  readonly useNote: string;
}

const REVIEWER_COLUMNS: readonly Column<ReviewResponse['reviewers'][number]>[] = [
  ['Reviewer', ({ reviewer, reviewerName }) => reviewerName ?? reviewer ?? 'Nobody'],
  ['Items', ({ items }) => items],
  ['Kept', ({ kept }) => kept],
  ['Revoked', ({ revoked }) => revoked],
  ['Undecided', ({ undecided }) => undecided],
  [
    'Signed off',
    ({ signedOffAt }, { zone }) => (signedOffAt ? formatWallClock(signedOffAt, zone) : 'No'),
  ],
];

const LATE_WORDS = {
  added: 'Was held, and is missing from the review',
  removed: 'Was reviewed, and turns out not to have been held',
  changed: 'Was held otherwise than reviewed, as shown here',
};

const LATE_COLUMNS: readonly Column<LateChangeFields>[] = [
  ['Item', ({ item }) => item],
  ...ACCESS,
  ['What is known now', ({ change }) => LATE_WORDS[change]],
];

const ITEM_COLUMNS = [ITEM, ...ACCESS, ...OUTCOME, ...REMOVAL, LOOK_BACK, ...CONTEXT, ...IDS];

function summaryLines({
  reader,
  zone,
  summary,
  states,
  removals,
  lateChanges,
  useNote,
}: PackageContent): SummaryLine[] {
  const { totals, closedAt } = summary;
  const time = (iso: string): string => formatReadableIso(iso, zone);
  const count = (matches: (state: ItemState) => boolean | undefined): number =>
    states.filter(matches).length;
  const labelled = (label: string, texts: readonly string[]): SummaryLine[] =>
    texts.map((text) => [label, text]);
  return [
    ['Review', `${summary.name} (${summary.id})`],
    ['Tenant', reader.tenant],
    [
      'Population',
      `All access on ${time(summary.at)}, as known at position ${summary.populationPosition}, under the policy ${summary.policy}`,
    ],
    [
      'Spaces',
      summary.spaces ? `${formatCell(summary.spaces)}. Other spaces were left out` : 'All',
    ],
    ['Started', `${time(summary.startedAt)} by ${summary.startedBy ?? ''}`],
    ['Due', `${time(summary.due)}${summary.overdue ? ', which was missed' : ''}`],
    [
      'Closed',
      closedAt
        ? `${time(closedAt)} by ${summary.closedBy ?? ''}`
        : 'Not yet. Decisions can still change',
    ],
    [
      'Items',
      `${totals.items} = ${totals.kept} kept + ${totals.revoked} revoked + ${totals.undecided} undecided`,
    ],
    [
      'Revoked',
      `${totals.revoked} = ${removals.verified.length} verified + ${removals.pending.length} pending + ${removals.returned.length} returned`,
    ],
    ['Privileged', String(count(({ item }) => item.privileged))],
    ['Unknown', String(count(({ item }) => item.missing !== undefined))],
    ['Reassigned', String(count(({ reassignment }) => reassignment !== undefined))],
    ["Decided in the reviewer's place", String(count(({ isDecidedInPlace }) => isDecidedInPlace))],
    ['Late changes', String(lateChanges.length)],
    ['Followed up to', `${time(formatTime(reader.now))}, position ${reader.position}`],
    ['Zone', zone ?? 'UTC'],
    ...labelled('Source', summary.sources),
    ...labelled(
      'Caveat',
      summary.caveats.map(({ message }) => message),
    ),
    ['Use', useNote],
  ];
}

export async function* writeSummary(content: PackageContent): AsyncGenerator<string> {
  const { reader, zone, summary, states, lateChanges } = content;
  const context = { zone, permissions: reader.permissions };
  const itemTable = async (
    title: string,
    columns: readonly Column[],
    matches: (state: ItemState) => boolean,
  ): Promise<string> => {
    const all = states.filter(matches);
    const rows = await reader.describe(all.slice(0, MAX_PRINTED_ROWS));
    return htmlTable(title, [ITEM, ...ACCESS, ...columns], rows, context, all.length);
  };
  yield openHtmlPage(`Access review: ${summary.name}`);
  yield definitionList(summaryLines(content));
  yield htmlTable('Reviewers', REVIEWER_COLUMNS, summary.reviewers, context);
  yield await itemTable(
    'Revoked',
    [...OUTCOME.slice(1), ...REMOVAL, LOOK_BACK],
    ({ decision }) => decision?.decision === 'revoke',
  );
  yield await itemTable('Undecided', CONTEXT.slice(-1), ({ decision }) => !decision);
  yield await itemTable(
    "Decided in the reviewer's place",
    OUTCOME,
    ({ isDecidedInPlace }) => isDecidedInPlace,
  );
  yield htmlTable('Late changes', LATE_COLUMNS, lateChanges, context);
  yield '</body></html>\n';
}

function htmlTable<Row>(
  title: string,
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  context: CellContext,
  count = rows.length,
): string {
  const heading = `<h2>${escapeMarkup(title)}: ${count}</h2>\n`;
  if (count === 0) return heading;
  const line = (tag: string, cells: readonly ReportCell[]): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escapeMarkup(formatCell(cell))}</${tag}>`).join('')}</tr>\n`;
  const body = cellsOf(columns, rows.slice(0, MAX_PRINTED_ROWS), context).map((cells) =>
    line('td', cells),
  );
  const rest =
    count > body.length
      ? `<p>These are the first ${body.length}. The workbook has them all.</p>\n`
      : '';
  return `${heading}<table><thead>${line('th', headingsOf(columns))}</thead><tbody>${body.join('')}</tbody></table>\n${rest}`;
}

export async function* writeRecordWorkbook(content: PackageContent): AsyncGenerator<Uint8Array> {
  const { reader, zone, summary, states, lateChanges } = content;
  const context = { zone, permissions: reader.permissions };
  const book = new WorkbookWriter();
  const [title = [], ...lines] = summaryLines(content);
  book.startSheet('Summary', title);
  book.add(lines);
  book.startSheet('Items', headingsOf(ITEM_COLUMNS));
  for await (const items of reader.batches(states)) {
    book.add(cellsOf(ITEM_COLUMNS, items, context));
    yield book.flush();
  }
  book.startSheet('Reviewers', headingsOf(REVIEWER_COLUMNS));
  book.add(cellsOf(REVIEWER_COLUMNS, summary.reviewers, context));
  book.startSheet('Late changes', headingsOf(LATE_COLUMNS));
  book.add(cellsOf(LATE_COLUMNS, lateChanges, context));
  book.startSheet('History', [
    'Position',
    'Time',
    'Key or token',
    'User id',
    'Act',
    'Item',
    'Reason',
  ]);
  const entries = reader.review.entries.filter(({ position }) => position <= reader.position);
  for (const piece of chunksOf(
    entries.flatMap((entry) => historyRows(reader.review, entry, zone)),
    ROWS_PER_PIECE,
  )) {
    book.add(piece);
    yield book.flush();
  }
  book.end();
  yield book.flush();
}

/** Every act, including a decision that a later one replaced. */
function historyRows(review: Review, entry: ReviewEntry, zone: string | undefined): ReportCell[][] {
  if (entry.type === 'review.items-listed' || entry.type === 'review.started') return [];
  const stamp = [
    entry.position,
    formatWallClock(entry.time, zone),
    entry.sender,
    entry.data.user ?? null,
  ];
  if (entry.type === 'review.signed-off') return [[...stamp, 'sign off']];
  if (entry.type === 'review.closed') return [[...stamp, 'close']];
  const act =
    entry.type === 'review.decided' ? entry.data.decision : `reassign to ${entry.data.reviewer}`;
  return entry.data.items.map((number) => [
    ...stamp,
    act,
    review.itemId(number),
    entry.data.reason ?? null,
  ]);
}
