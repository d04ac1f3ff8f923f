import { formatCount, type Position, type ValidTime } from '@whocould/domain';
import { formatReadableIso } from '@whocould/queries';
import { type Review, type ReviewerProgress, sumTotals } from './log/review';
import type { ReviewsResponse } from './review.responses';

export function outlineFields(
  review: Review,
  progress: readonly ReviewerProgress[],
  position: Position,
  now: ValidTime,
): ReviewsResponse['items'][number] {
  const { id, start, started } = review;
  const closed = review.closedBy(position);
  return {
    id,
    name: start.name,
    status: closed ? 'closed' : 'open',
    due: start.due,
    overdue: (closed ? Date.parse(closed.time) : now) > Date.parse(start.due),
    at: start.at,
    populationPosition: start.position,
    spaces: start.spaces ?? null,
    startedAt: started.time,
    startedBy: started.sender,
    closedAt: closed?.time ?? null,
    closedBy: closed?.user ?? closed?.sender ?? null,
    totals: sumTotals(progress),
  };
}

/** An intact log does not prove a complete one, so a review says how fresh its sources were. */
export function sourceSentences({ start }: Review, zone: string | undefined): string[] {
  const { lastEventAt, sources, findings } = start;
  const countOf = (kind: string): number => findings.find((each) => each.kind === kind)?.count ?? 0;
  const others = findings.filter(
    ({ kind }) => !['record-start', 'drift', 'quarantine'].includes(kind),
  );
  const listed = others.map(({ kind, count }) => `${kind.replaceAll('-', ' ')} (${count})`);
  return [
    ...(lastEventAt ? [`The latest event was of ${formatReadableIso(lastEventAt, zone)}.`] : []),
    ...sources.map(
      ({ list, asOf, doubted }) =>
        `${list === undefined ? 'The latest snapshot' : `The list "${list}"`} was of ${formatReadableIso(asOf, zone)}${doubted ? ', and may be incomplete' : ''}.`,
    ),
    sources.length === 0
      ? 'No list or snapshot had confirmed that the events were complete.'
      : `Snapshots had found ${formatCount(countOf('drift'), 'change')} that no event reported.`,
    countOf('quarantine') > 0
      ? 'Messages were waiting in the quarantine, and may be changes that this review lacks.'
      : 'Nothing was waiting in the quarantine.',
    ...(listed.length > 0 ? [`Other findings: ${listed.join(', ')}.`] : []),
  ];
}
