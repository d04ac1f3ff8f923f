import { LedgerError, type Position } from '@whocould/domain';
import { haveSameLineage, type TenantViews } from '@whocould/storage';

/** A place in the change feed. A page's `next` sets `pinned`, so that all pages use one log position. */
export interface FeedCursor {
  readonly feedId: string;
  readonly sequence: number;
  /** The log position of the change at `sequence`. It reveals a feed that was restored from a backup. */
  readonly position: Position;
  readonly pinned?: Position;
}

const CURSOR_PATTERN = /^([0-9a-f]{12})-(\d{1,15})-(\d{1,15})(?:-(\d{1,15}))?$/;

export function encodeFeedCursor({ feedId, sequence, position, pinned }: FeedCursor): string {
  return `${feedId}-${sequence}-${position}${pinned === undefined ? '' : `-${pinned}`}`;
}

export function decodeFeedCursor(text: string): FeedCursor {
  const [, feedId, sequence, position, pinned] = CURSOR_PATTERN.exec(text) ?? [];
  if (feedId === undefined) {
    throw new LedgerError(
      'invalid-cursor',
      'after must be a `cursor` of the feed, `start` or `now`. One that came with `shares` needs that option again.',
    );
  }
  const cursor = { feedId, sequence: Number(sequence), position: Number(position) };
  return pinned === undefined ? cursor : { ...cursor, pinned: Number(pinned) };
}

export async function feedCursorAt(
  { feed, offset }: TenantViews,
  sequence: number,
): Promise<FeedCursor> {
  return { feedId: offset.feedId, sequence, position: (await feed.positionOf(sequence)) ?? 0 };
}

/** Turns `start`, `now` or an encoded cursor into a cursor. Throws if it belongs to another feed. */
export async function resolveFeedCursor(views: TenantViews, after = 'start'): Promise<FeedCursor> {
  if (after === 'start') return feedCursorAt(views, 0);
  if (after === 'now') return feedCursorAt(views, views.offset.feedLength);
  const cursor = decodeFeedCursor(after);
  const { feedId, feedLength, position } = views.offset;
  const fits =
    haveSameLineage(cursor.feedId, feedId) &&
    cursor.sequence <= feedLength &&
    (cursor.pinned ?? 0) <= position &&
    (await feedCursorAt(views, cursor.sequence)).position === cursor.position;
  if (fits && cursor.feedId === feedId) return cursor;
  if (fits) {
    throw new LedgerError(
      'feed-gone',
      'A person was erased, and the changes up to this cursor may name them. Drop what was ' +
        'built from the feed, and read it again from its start.',
      { resumeAfter: encodeFeedCursor({ ...cursor, feedId, pinned: undefined }) },
    );
  }
  throw new LedgerError(
    'feed-gone',
    'The feed that this cursor came from no longer exists. Drop what was built from it, and ' +
      'read the feed again from its start.',
  );
}

/** How many changes follow a cursor. One from another feed always counts as behind, even if the new feed is empty. */
export function countBacklog(
  { feedId, feedLength }: { feedId: string; feedLength: number },
  cursor: string | undefined,
): number {
  if (cursor === undefined) return feedLength;
  const sent = decodeFeedCursor(cursor);
  return sent.feedId === feedId && sent.sequence <= feedLength
    ? feedLength - sent.sequence
    : feedLength + 1;
}
