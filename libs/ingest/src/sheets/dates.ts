import {
  DAY_MS,
  getOrAdd,
  listed,
  localInstant,
  quoted,
  startOfDay,
  type ValidTime,
} from '@whocould/domain';
import { readDate } from './date-spellings';
import { BadCell, unreadable } from './grid';
import { DATE_ORDERS, type DateOrder, type SheetOptions } from './options';

export interface DateCell {
  readonly line: number;
  readonly text: string;
}

const cite = ({ line, text }: DateCell): string => `${quoted(text)} on line ${line}`;

/** The one order of day and month under which all of a file's dates can be read. */
function settleOrder(cells: Iterable<DateCell>): DateOrder {
  let orders: readonly DateOrder[] = DATE_ORDERS;
  let deciding: DateCell | undefined;
  const ambiguous = new Map<string, DateCell>();
  const readingsOf = (text: string): number =>
    new Set(orders.map((order) => readDate(text, order)?.wallClock)).size;

  for (const cell of cells) {
    if (/^\d{4}\D/.test(cell.text) || ambiguous.has(cell.text)) continue;
    const possible = DATE_ORDERS.filter((order) => readDate(cell.text, order));
    // What is no date under any order is the fault of its row alone.
    if (possible.length === 0) continue;
    const left = orders.filter((order) => possible.includes(order));
    if (left.length === 0) {
      throw unreadable(
        `${cite(deciding ?? cell)} and ${cite(cell)} put day and month in different orders. Mend one, or give --date-order.`,
      );
    }
    if (left.length < orders.length) [orders, deciding] = [left, cell];
    if (readingsOf(cell.text) > 1) ambiguous.set(cell.text, cell);
  }
  const open = [...ambiguous.values()].find(({ text }) => readingsOf(text) > 1);
  if (!open) return orders[0] ?? 'dmy';
  const flags = listed(
    orders.map((order) => `--date-order ${order}`),
    'or',
  );
  throw unreadable(
    `Nothing in the file settles the order of day and month in ${cite(open)}. Give ${flags}.`,
  );
}

/** Reads the dates of one file. */
export class Dates {
  private readonly order: DateOrder;
  private readonly starts = new Map<number, ValidTime>();

  constructor(
    cells: Iterable<DateCell>,
    private readonly options: SheetOptions,
    private readonly warnings: Set<string>,
  ) {
    this.order = options.dateOrder ?? settleOrder(cells);
  }

  /** A bare date is the start of its day, or with `dayEnd` the start of the next. */
  instantOf(column: string, text: string, dayEnd = false): ValidTime {
    const written = readDate(text, this.order);
    if (!written)
      throw new BadCell(
        column,
        `is ${quoted(text)}, which is not a date that exists, written as 2025-03-31 or the like`,
      );
    const { wallClock, hasTime, offsetMs } = written;
    const { tz } = this.options;
    if (offsetMs !== undefined) return wallClock - offsetMs;
    if (tz === undefined)
      this.warnings.add(
        'Dates and times without a zone were read as UTC. Give --tz if they are local.',
      );
    if (!hasTime) {
      const midnight = wallClock + (dayEnd ? DAY_MS : 0);
      return getOrAdd(this.starts, midnight, () => startOfDay(midnight, tz));
    }
    const time = tz === undefined ? wallClock : localInstant(wallClock, tz);
    if (typeof time === 'number') return time;
    throw new BadCell(
      column,
      `is ${quoted(text)}, which clocks in ${tz ?? ''} ${time}: add its offset`,
    );
  }
}
