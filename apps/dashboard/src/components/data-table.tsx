import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Listing } from '../api/answers';
import { EmptyState } from './common';

const ROW_HEIGHT = 42;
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
}

/** A virtualized table: it renders only the visible rows, so long lists stay fast. */
export function DataTable<Row>({
  label,
  columns,
  rows,
  listing,
  empty,
}: TableProps<Row>): ReactNode {
  const scrollRef = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => scrollRef.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
  });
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
      className="table"
      ref={scrollRef}
      tabIndex={0}
      role="table"
      aria-label={label}
      aria-rowcount={listing?.hasNextPage ? -1 : rows.length + 1}
    >
      <div role="row" className="head" style={{ gridTemplateColumns, minWidth }}>
        {columns.map(([heading], index) => (
          <div key={index} role="columnheader">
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
            data-index={index}
            ref={virtual.measureElement}
            style={{ gridTemplateColumns, transform: `translateY(${start}px)` }}
          >
            {columns.map(([, , cell], column) => (
              <div key={column} role="cell">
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
