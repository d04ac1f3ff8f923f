import { LedgerError, type Position } from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';

/** A place in a feed. `pinned` is set in a page's `next`, to keep a listing at one position. */
export interface FeedCursor {
  readonly feedId: string;
  readonly sequence: number;
  /** Of the change at `sequence`. A feed restored from a backup may have another one there. */
  readonly position: Position;
  readonly pinned?: Position;
}

const CURSOR = /^([0-9a-f]{12})-(\d{1,15})-(\d{1,15})(?:-(\d{1,15}))?$/;

export function encodeFeedCursor({ feedId, sequence, position, pinned }: FeedCursor): string {
  return `${feedId}-${sequence}-${position}${pinned === undefined ? '' : `-${pinned}`}`;
}

export function decodeFeedCursor(text: string): FeedCursor {
  const [, feedId, sequence, position, pinned] = CURSOR.exec(text) ?? [];
  if (feedId === undefined) {
    throw new LedgerError(
      'invalid-cursor',
      'after must be a `cursor` of the feed, `start` or `now`.',
    );
  }
  const cursor = { feedId, sequence: Number(sequence), position: Number(position) };
  return pinned === undefined ? cursor : { ...cursor, pinned: Number(pinned) };
}

export async function cursorAt(
  { feed, checkpoint }: TenantViews,
  sequence: number,
): Promise<FeedCursor> {
  return { feedId: checkpoint.feedId, sequence, position: (await feed.positionOf(sequence)) ?? 0 };
}

/** The place in this feed that `after` names. */
export async function cursorFrom(views: TenantViews, after = 'start'): Promise<FeedCursor> {
  if (after === 'start') return cursorAt(views, 0);
  if (after === 'now') return cursorAt(views, views.checkpoint.feedLength);
  const cursor = decodeFeedCursor(after);
  const { feedId, feedLength, position } = views.checkpoint;
  const fits =
    cursor.feedId === feedId && cursor.sequence <= feedLength && (cursor.pinned ?? 0) <= position;
  if (fits && (await cursorAt(views, cursor.sequence)).position === cursor.position) return cursor;
  throw new LedgerError(
    'feed-gone',
    'The feed that this cursor came from no longer exists. Drop what was built from it, and ' +
      'read the feed again from its start.',
  );
}
