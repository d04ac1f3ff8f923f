import { DAY_MS, foldCase, type ValidTime } from '@whocould/domain';
import type { RosterRow } from '@whocould/ingest';
import type { RosterMatch } from './roster-matches';

/** What the roster says of one account. `left` is undefined while they are employed. */
export interface Employment {
  readonly match: RosterMatch;
  readonly left: ValidTime | 'undated' | undefined;
}

export function leftAt({ start, end, mayHaveLeft }: RosterRow, at: ValidTime): Employment['left'] {
  // A row may keep its old last day beside the day of a rehire.
  if (end === undefined || (start !== undefined && end <= start && start <= at))
    return mayHaveLeft ? 'undated' : undefined;
  return end <= at ? end : undefined;
}

/** Of one person's rows the last employment counts. Rows that may be namesakes' cannot excuse a leaver. */
export function findEmployment(
  matches: readonly RosterMatch[],
  at: ValidTime,
): Employment | undefined {
  const certain = matches.filter(({ isCertain }) => isCertain);
  const all = (certain.length > 0 ? certain : matches).map((match) => ({
    match,
    left: leftAt(match.row, at),
  }));
  const open = all.filter(({ left }) => left === undefined);
  const employed = open.filter(({ match }) => (match.row.start ?? at) <= at);
  const cameBack = (ended: Employment): boolean =>
    certain.length > 0 &&
    employed.some(
      ({ match: { row } }) => isSamePerson(ended.match.row, row) && follows(row, ended),
    );
  const order = ({ left }: Employment): number =>
    typeof left === 'number' ? left : Number.MIN_SAFE_INTEGER;
  const [last] = all
    .filter((each) => each.left !== undefined && !cameBack(each))
    .sort((a, b) => order(b) - order(a));
  if (!last || employed.length === 0) return last ?? open[0];
  return { ...last, match: { ...last.match, isCertain: false } };
}

/** An address may pass to a successor, while someone who comes back keeps their id or their name. */
function isSamePerson(one: RosterRow, other: RosterRow): boolean {
  const agreements = (['user', 'name'] as const).flatMap((field) => {
    const text = one[field];
    const otherText = other[field];
    return text && otherText ? foldCase(text) === foldCase(otherText) : [];
  });
  return agreements.length === 0 || agreements.includes(true);
}

/** An open row that began before the other ended may be a stale one, or a second job. A transfer may share a day. */
function follows({ start }: RosterRow, { match, left }: Employment): boolean {
  const earliest = typeof left === 'number' ? left - DAY_MS : match.row.start;
  return start === undefined || earliest === undefined || start >= earliest;
}
