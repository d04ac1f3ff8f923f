import {
  DAY_MS,
  getOrAdd,
  formatList,
  wallClockToInstant,
  quote,
  startOfDay,
  type ValidTime,
} from '@whocould/domain';
import { DATE_ORDERS, type DateOrder, parseDate } from './parse-date';
import { CellError, unreadableInputError } from './grid';

export interface DateOptions {
  readonly tz?: string;
  readonly dateOrder?: DateOrder;
  /** Called for each file whose own dates rule out every other order. */
  readonly onDateOrderFound?: (order: DateOrder) => void;
}

export interface DateCell {
  readonly line: number;
  readonly text: string;
}

const describeCell = ({ line, text }: DateCell): string => `${quote(text)} on line ${line}`;

/** The day/month orders that fit all of a file's dates. Throws if there is none, or if they read a date differently. */
function findDateOrders(cells: Iterable<DateCell>): readonly DateOrder[] {
  let orders: readonly DateOrder[] = DATE_ORDERS;
  let deciding: DateCell | undefined;
  const ambiguous = new Map<string, DateCell>();
  const countInterpretations = (text: string): number =>
    new Set(orders.map((order) => parseDate(text, order)?.wallClock)).size;

  for (const cell of cells) {
    if (/^\d{4}\D/.test(cell.text) || ambiguous.has(cell.text)) continue;
    const possible = DATE_ORDERS.filter((order) => parseDate(cell.text, order));
    // Text that is not a date in any order is reported later, as an error of its row.
    if (possible.length === 0) continue;
    const left = orders.filter((order) => possible.includes(order));
    if (left.length === 0) {
      throw unreadableInputError(
        `${describeCell(deciding ?? cell)} and ${describeCell(cell)} put day and month in different orders. Mend one, or give --date-order.`,
      );
    }
    if (left.length < orders.length) {
      orders = left;
      deciding = cell;
    }
    if (countInterpretations(cell.text) > 1) ambiguous.set(cell.text, cell);
  }
  const open = [...ambiguous.values()].find(({ text }) => countInterpretations(text) > 1);
  if (!open) return orders;
  const flags = formatList(
    orders.map((order) => `--date-order ${order}`),
    'or',
  );
  throw unreadableInputError(
    `Nothing in the file settles the order of day and month in ${describeCell(open)}. Give ${flags}.`,
    { parameter: 'dateOrder', value: 'ORDER' },
  );
}

/** Reads the dates of one file. */
export class SheetDateParser {
  private readonly order: DateOrder;
  private readonly starts = new Map<number, ValidTime>();

  constructor(
    cells: Iterable<DateCell>,
    private readonly options: DateOptions,
    private readonly warnings: Set<string>,
  ) {
    const [order = 'dmy', another] = options.dateOrder
      ? [options.dateOrder]
      : findDateOrders(cells);
    if (!options.dateOrder && !another) options.onDateOrderFound?.(order);
    this.order = order;
  }

  /** A bare date is the start of its day, or with `dayEnd` the start of the next. */
  parseInstant(column: string, text: string, dayEnd = false): ValidTime {
    const parsed = parseDate(text, this.order);
    if (!parsed)
      throw new CellError(
        column,
        `is ${quote(text)}, which is not a date that exists, written as 2025-03-31 or the like`,
      );
    const { wallClock, hasTime, offsetMs } = parsed;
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
    const time = tz === undefined ? wallClock : wallClockToInstant(wallClock, tz);
    if (typeof time === 'number') return time;
    throw new CellError(
      column,
      `is ${quote(text)}, which clocks in ${tz ?? ''} ${time}: add its offset`,
    );
  }
}
