import { useVirtualizer } from '@tanstack/react-virtual';
import { type KeyboardEventHandler, type ReactNode, useEffect, useRef } from 'react';
import type { Listing } from '../api/answers';
import { EmptyState } from './common';

const ROW_HEIGHT = 42;
const HEAD_HEIGHT = 34;
const PREFETCH_ROWS = 100;

export type DataTableColumn<Row> = [
  heading: ReactNode,
  width: string,
  cell: (row: Row) => ReactNode,
];

interface TableProps<Row> {
  label: string;
  columns: DataTableColumn<Row>[];
  rows: readonly Row[];
  /** The paged query that loads more rows as the user scrolls near the end. */
  listing?: Listing<unknown>;
  empty: string;
  /** For a table that is worked through by keyboard: the current row, which is kept in sight. */
  cursor?: { index: number; onKeyDown: KeyboardEventHandler; onPick: (index: number) => void };
  /** Whether a narrow window shows each row as a card. By default it does if the headings are plain text. */
  stacks?: boolean;
  sorted?: { column: number; order: 'ascending' | 'descending' };
}

/** A virtualized table: it renders only the visible rows, so long lists stay fast. */
export function DataTable<Row>({
  label,
  columns,
  rows,
  listing,
  empty,
  cursor,
  sorted,
  stacks = columns.every(([heading]) => typeof heading === 'string'),
}: TableProps<Row>): ReactNode {
  const scrollRef = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scrollRef.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
    scrollMargin: HEAD_HEIGHT,
    scrollPaddingStart: HEAD_HEIGHT,
  });
  const current = cursor?.index;
  useEffect(() => {
    if (current !== undefined) virtual.scrollToIndex(current);
  }, [current, virtual]);
  const visibleRows = virtual.getVirtualItems();
  const wantsMore =
    listing?.hasNextPage === true &&
    !listing.isFetching &&
    (visibleRows.at(-1)?.index ?? 0) + PREFETCH_ROWS > rows.length;
  useEffect(() => void (wantsMore && listing.fetchNextPage()), [wantsMore, listing]);
  if (rows.length === 0) return <EmptyState>{empty}</EmptyState>;

  const gridTemplateColumns = columns.map(([, width]) => width).join(' ');
  const minWidth = `${columns.reduce((sum, [, width]) => sum + Number(/([\d.]+)rem/.exec(width)?.[1] ?? 0), 0)}rem`;
  return (
    <div
      className={stacks ? 'table stacks' : 'table'}
      ref={scrollRef}
      tabIndex={0}
      onKeyDown={cursor?.onKeyDown}
      role="table"
      aria-label={label}
      aria-rowcount={listing?.hasNextPage ? -1 : rows.length + 1}
    >
      <div role="row" className="head" style={{ gridTemplateColumns, minWidth }}>
        {columns.map(([heading], index) => (
          <div
            key={index}
            role="columnheader"
            aria-sort={sorted?.column === index ? sorted.order : undefined}
          >
            {heading}
          </div>
        ))}
      </div>
      <div role="rowgroup" style={{ height: virtual.getTotalSize(), minWidth }}>
        {visibleRows.map(({ index, start }) => (
          <div
            key={index}
            role="row"
            aria-rowindex={index + 2}
            aria-current={index === current || undefined}
            onClick={() => cursor?.onPick(index)}
            data-index={index}
            ref={virtual.measureElement}
            style={{ gridTemplateColumns, transform: `translateY(${start - HEAD_HEIGHT}px)` }}
          >
            {columns.map(([heading, , cell], column) => (
              <div
                key={column}
                role="cell"
                data-heading={typeof heading === 'string' ? heading : undefined}
              >
                {cell(rows[index] as Row)}
              </div>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}

export function itemsOf<Item>({ pages }: { pages: { items: Item[] }[] }): Item[] {
  return pages.flatMap(({ items }) => items);
}

/** A CSS grid width that takes a share of the free space, with a minimum in rem. */
export function flexWidth(minRem: number, share = 1): string {
  return `minmax(${minRem}rem, ${share}fr)`;
}
