import { partitionPoint, type Position } from '@whocould/domain';

/** Both ends are included. */
export type PositionRange = readonly [first: Position, last: Position];

/** Positions of a log, kept as ranges, since those of one file mostly follow each other. */
export class PositionSet {
  /** Sorted. No two ranges overlap or touch. */
  readonly ranges: readonly PositionRange[];

  constructor(ranges: readonly PositionRange[]) {
    const joined: [Position, Position][] = [];
    for (const [first, last] of ranges.toSorted((a, b) => a[0] - b[0])) {
      if (first > last) continue;
      const previous = joined.at(-1);
      if (previous && first <= previous[1] + 1) previous[1] = Math.max(previous[1], last);
      else joined.push([first, last]);
    }
    this.ranges = joined;
  }

  static of(positions: readonly Position[]): PositionSet {
    return new PositionSet(positions.map((position) => [position, position]));
  }

  get size(): number {
    return this.ranges.reduce((sum, [first, last]) => sum + last - first + 1, 0);
  }

  has(position: Position): boolean {
    const range = this.ranges[partitionPoint(this.ranges, ([, last]) => last < position)];
    return range !== undefined && range[0] <= position;
  }

  *[Symbol.iterator](): Generator<Position> {
    for (const [first, last] of this.ranges) {
      for (let position = first; position <= last; position++) yield position;
    }
  }
}
