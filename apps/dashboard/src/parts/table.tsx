import { useVirtualizer } from '@tanstack/react-virtual';
import { type ReactNode, useEffect, useRef } from 'react';
import type { Listing } from '../api/answers';
import { Empty } from './basics';

const ROW_HEIGHT = 42;
const ROWS_AHEAD = 100;

export type Column<Row> = [heading: ReactNode, width: string, cell: (row: Row) => ReactNode];

interface TableProps<Row> {
  label: string;
  columns: Column<Row>[];
  rows: readonly Row[];
  /** Where more rows come from, as the reader nears the end. */
  listing?: Listing<unknown>;
  empty: string;
}

/** Only the rows in sight exist, so the length of a list costs nothing. */
export function Table<Row>({ label, columns, rows, listing, empty }: TableProps<Row>): ReactNode {
  const frame = useRef<HTMLDivElement>(null);
  const virtual = useVirtualizer({
    count: rows.length,
    getScrollElement: () => frame.current,
    estimateSize: () => ROW_HEIGHT,
    overscan: 10,
  });
  const inSight = virtual.getVirtualItems();
  const wantsMore =
    listing?.hasNextPage === true &&
    !listing.isFetching &&
    (inSight.at(-1)?.index ?? 0) + ROWS_AHEAD > rows.length;
  useEffect(() => void (wantsMore && listing.fetchNextPage()), [wantsMore, listing]);
  if (rows.length === 0) return <Empty>{empty}</Empty>;

  const gridTemplateColumns = columns.map(([, width]) => width).join(' ');
  const minWidth = `${columns.reduce((sum, [, width]) => sum + Number(/([\d.]+)rem/.exec(width)?.[1] ?? 0), 0)}rem`;
  return (
    <div
      className="table"
      ref={frame}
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
        {inSight.map(({ index, start }) => (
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

/** A column that takes its share of the room, and no less than this many rem. */
export function wide(least: number, share = 1): string {
  return `minmax(${least}rem, ${share}fr)`;
}
