import {
  type EntityKey,
  findCauses,
  formatEnd,
  formatTime,
  LedgerError,
  type Position,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';
import { type EventLog, readEntriesBetween } from '@whocould/storage';
import { headerFields } from '../responses/fields';
import { formatSpaceOrResource } from '../responses/formatting';
import type { FeedChange } from '../responses/shared-schemas';
import {
  scanShareDifferences,
  type ShareDifference,
  type ShareFilter,
} from '../shares/share-access';
import { entityKeysOf, sharedResourceFields } from '../shares/share-pages';
import type { ReadSnapshot } from '../snapshot/read-snapshot';
import { type CauseSources, loadCauseDescriber } from './cause-describer';
import { toChangeMeaning } from './change-meaning';

/** Past this many new events, comparing every holder of a share is cheaper than reading the events. */
const MAX_INSPECTED_EVENTS = 20_000;
const SHARE_CURSOR_PATTERN = /^(\d{1,15})(?:_(\d{1,15})_(\d{1,15})_(\d{1,15}))?$/;

/**
 * How far a consumer has come with the changes to shares. The feed does not store those: they are worked out as
 * the difference between two positions of the log.
 */
export interface ShareCursor {
  readonly since: Position;
  /** Set while a difference is being delivered: its end, the user reached, and how many of their changes. */
  readonly upTo?: Position;
  readonly user?: EntityKey;
  readonly count?: number;
}

export function encodeShareCursor({ since, upTo, user = 0, count = 0 }: ShareCursor): string {
  return upTo === undefined ? `_${since}` : `_${since}_${upTo}_${user}_${count}`;
}

/** Splits `after` into the feed's own cursor and that of the shares. A plain cursor has seen no share yet. */
export function splitCursor(
  after: string | undefined,
  latest: Position,
): [string | undefined, ShareCursor] {
  const index = after?.indexOf('_') ?? -1;
  if (after === undefined || index < 0) return [after, { since: after === 'now' ? latest : 0 }];
  const match = SHARE_CURSOR_PATTERN.exec(after.slice(index + 1));
  const [since = NaN, upTo, user, count] = (match?.slice(1).filter(Boolean) ?? []).map(Number);
  if (since <= (upTo ?? since) && (upTo ?? since) <= latest)
    return [after.slice(0, index), { since, upTo, user, count }];
  throw new LedgerError(
    match ? 'feed-gone' : 'invalid-cursor',
    'after is not a cursor of this feed. Read the feed again from its start.',
  );
}

export interface ShareMatch extends ShareDifference {
  readonly cursor: ShareCursor;
}

/** The first changes after the cursor, up to the snapshot's position. */
export async function findShareMatches(
  snapshot: ReadSnapshot,
  { log, catalog }: { log: EventLog; catalog: EventCatalog },
  filter: ShareFilter,
  { since, user: fromUser = 0, count: delivered = 0 }: ShareCursor,
  limit: number,
): Promise<ShareMatch[]> {
  const users = await findUsersConcerned(snapshot, log, catalog, since);
  const matches: ShareMatch[] = [];
  if (users?.size === 0) return matches;
  let user = fromUser;
  let count = 0;
  const before = await snapshot.knownAt(since);
  for await (const chunk of scanShareDifferences(before, snapshot, {
    ...filter,
    fromUser,
    users,
  })) {
    for (const difference of chunk) {
      count = difference.user === user ? count + 1 : 1;
      user = difference.user;
      if (user === fromUser && count <= delivered) continue;
      const cursor = { since, upTo: snapshot.position, user, count };
      if (matches.push({ ...difference, cursor }) === limit) return matches;
    }
  }
  return matches;
}

/** The users that the events after `since` are about. Undefined if they may concern anyone. */
async function findUsersConcerned(
  snapshot: ReadSnapshot,
  log: EventLog,
  catalog: EventCatalog,
  since: Position,
): Promise<Set<EntityKey> | undefined> {
  if (snapshot.position - since > MAX_INSPECTED_EVENTS) return undefined;
  const ids = new Set<string>();
  for await (const entries of readEntriesBetween(log, snapshot.tenant, since, snapshot.position)) {
    for (const change of entries.flatMap(
      ({ event }) => catalog.parser.parse(JSON.parse(event)).changes,
    )) {
      if (change.type === 'event.retracted') return undefined;
      for (const { entity } of catalog.factsOf(change)) {
        if (entity.kind !== 'user') return undefined;
        ids.add(entity.id);
      }
    }
  }
  return new Set((await snapshot.findKeys('user', [...ids])).values());
}

/** `place` is the feed's own last change before these. */
export async function toShareChanges(
  snapshot: ReadSnapshot,
  sources: CauseSources,
  matches: readonly ShareMatch[],
  place: Pick<FeedChange, 'cursor' | 'sequence'>,
): Promise<FeedChange[]> {
  const names = await snapshot.names(entityKeysOf(matches));
  const [last] = await snapshot.views.events.at(
    matches.slice(0, 1).map(({ cursor }) => cursor.since),
  );
  const { position } = snapshot;
  const caused = [];
  for (const match of matches) {
    const { user, space, from, pair, cursor } = match;
    const causes = await snapshot.views.events.at(findCauses(pair, from, cursor.since));
    caused.push({ match, user: names.id(user), space: names.id(space), from, position, causes });
  }
  const describer = await loadCauseDescriber(snapshot, sources, caused);
  return caused.map((change) => {
    const { user, space, resource, from, to, delta, cursor } = change.match;
    const where = { ...names.space(space, from), ...sharedResourceFields(names, resource, from) };
    return {
      cursor: place.cursor + encodeShareCursor(cursor),
      sequence: place.sequence,
      position,
      ...names.user(user, from),
      ...where,
      from: formatTime(from),
      to: formatEnd(to),
      ...delta,
      ...toChangeMeaning(
        change.match,
        formatSpaceOrResource(where) + describer.endOf(change, to),
        describer.reasonFor(change),
      ),
      correction: last !== undefined && from < Math.min(last.time, last.recordedAt),
      causes: change.causes.map(headerFields),
    };
  });
}
