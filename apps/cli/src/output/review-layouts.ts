import { formatCount } from '@whocould/domain';
import { formatReadableIso } from '@whocould/queries';
import {
  describePerson,
  describePlace,
  type ItemFields,
  type ItemsResponse,
  type LateChangeFields,
  type LateChangesResponse,
  type RemovalsResponse,
  type ReviewResponse,
  type ReviewsResponse,
  type VerifiedPackage,
} from '@whocould/reviews';
import { formatShortTime, formatTotal } from './formatters';
import { describeErasures } from './erasure-layout';
import { defineTable, type Layout, type OutputRow } from './layout';

const ACCESS_COLUMNS = 'user userName userEmail space spaceName resource resourceName routes';

function formatTotals({ items, kept, revoked, undecided }: ReviewResponse['totals']): string {
  return `${formatCount(items, 'item')}: ${kept} kept, ${revoked} revoked, ${undecided} undecided`;
}

function toRow(fields: ItemFields | LateChangeFields): OutputRow {
  return {
    ...fields,
    person: describePerson(fields),
    where: describePlace(fields),
    routes: fields.routes.map(({ text }) => text),
  };
}

const REVIEWS_TABLE = defineTable<ReviewsResponse>(
  'id name status at due items kept revoked undecided',
  ({ items }) =>
    items.map(({ totals, at, due, ...review }) => ({
      ...review,
      ...totals,
      at: formatShortTime(at),
      due: formatShortTime(due),
    })),
);

export const REVIEWS_LAYOUT: Layout<ReviewsResponse> = {
  opening: () => ['Access reviews, newest first'],
  table: REVIEWS_TABLE,
  csv: REVIEWS_TABLE,
};

export function reviewLayout(zone: string | undefined): Layout<ReviewResponse> {
  const counts = 'items kept revoked undecided signedOffAt';
  return {
    opening: ({ id, name, status, at, due, overdue, populationPosition, totals }) => [
      `${name} (${id}) is ${status}. It is due by ${formatReadableIso(due, zone)}${overdue ? ', which was missed' : ''}.`,
      `It covers access on ${formatReadableIso(at, zone)}, as known at position ${populationPosition}.`,
      `${formatTotals(totals)}.`,
    ],
    table: defineTable(`reviewer ${counts}`, ({ reviewers }) =>
      reviewers.map((each) => ({
        ...each,
        reviewer: each.reviewerName ?? each.reviewer ?? '(nobody)',
      })),
    ),
    csv: defineTable(`reviewer reviewerName ${counts}`, ({ reviewers }) => reviewers),
    closing: ({ sources, caveats }) => [...sources, ...caveats.map(({ message }) => message)],
  };
}

const ITEMS_CSV = defineTable<ItemsResponse>(
  `id ${ACCESS_COLUMNS} since lastUsed privileged disabled missing change reviewer decision reason decidedBy decidedAt decidedInPlace removal removalSince steps`,
  ({ items }) => items.map(toRow),
);

export const ITEMS_LAYOUT: Layout<ItemsResponse> = {
  opening: () => ['Items. A * marks privileged access, which needs a reason'],
  table: defineTable('id person where routes lastUsed reviewer decision removal', ({ items }) =>
    items.map((item) => ({
      ...toRow(item),
      id: item.id + (item.privileged ? ' *' : ''),
      lastUsed: formatShortTime(item.lastUsed),
      reviewer: item.reviewerName ?? item.reviewer,
    })),
  ),
  csv: ITEMS_CSV,
  closing: (page, rows) => [formatTotal(rows, 'item', page), page.useNote],
};

export const REMOVALS_LAYOUT: Layout<RemovalsResponse> = {
  opening: ({ counts }) => [
    `Removals: ${counts.pending} pending, ${counts.verified} verified, ${counts.returned} returned`,
  ],
  table: defineTable('id person where removal steps', ({ items }) =>
    items.map((item) => ({ ...toRow(item), steps: item.steps.join(' ') })),
  ),
  csv: ITEMS_CSV,
};

export const LATE_CHANGES_LAYOUT: Layout<LateChangesResponse> = {
  opening: ({ count }) => [
    `Late events and retractions have altered ${formatCount(count, 'item')}`,
  ],
  table: defineTable('change item person where routes', ({ items }) => items.map(toRow)),
  csv: defineTable(`change item ${ACCESS_COLUMNS}`, ({ items }) => items.map(toRow)),
};

export function describeVerifiedPackage({
  manifest,
  review,
  redactedBy,
}: VerifiedPackage): string[] {
  const { tenant, totals, removals, lateChanges, position, at } = manifest;
  const closed = review.closedBy();
  return [
    `The package is sound: its files are those that the ledger signed, and its entries were recorded for ${tenant}.`,
    `${review.start.name} (${review.id}) ${closed ? `was closed on ${formatReadableIso(closed.time)}` : 'was still open'}.`,
    `The entries give ${formatTotals(totals)}.`,
    `The ledger also states, as of ${formatReadableIso(at)} and position ${position}: ${removals.verified.length} verified, ${removals.pending.length} pending and ${removals.returned.length} returned, and ${formatCount(lateChanges, 'late change')}.`,
    ...describeErasures(redactedBy),
    'To work those and the population out again takes the full export.',
  ];
}
