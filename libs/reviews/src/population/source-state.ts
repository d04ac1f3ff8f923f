import {
  type EntityKey,
  formatCount,
  formatTime,
  instantPeriod,
  MIN_TIME,
  type ValidTime,
} from '@whocould/domain';
import type { EventData } from '@whocould/events';
import type { Caveat, ReadSnapshot } from '@whocould/queries';
import { loadReportCaveats } from '@whocould/reports';
import { MAX_LIST_ITEMS, MAX_TEXT_LENGTH } from '@whocould/validation';

type SourceState = Pick<
  EventData['review.started'],
  'policy' | 'sources' | 'caveats' | 'lastEventAt'
>;

/** The caveats whose messages name people. The log gets their count, and `findings` has the names. */
const NAMELESS_MESSAGES: Partial<Record<Caveat['kind'], string>> = {
  lookalike: 'Some ids look alike, and may be the same person or space',
  'held-after-deletion': 'A list or an event still gives a role to someone who was deleted',
  'doubted-groups': "An event left someone's groups in doubt",
  'import-conflict': 'A file disagrees with the ledger',
};

/** How fresh and how sound the sources were when a population was fixed. */
export async function describeSources(
  snapshot: ReadSnapshot,
  at: ValidTime,
  { spaces, users }: { spaces: readonly EntityKey[] | undefined; users: readonly EntityKey[] },
): Promise<SourceState> {
  const observations = (await snapshot.observations()).filter(({ time }) => time <= at);
  const latest = new Map(observations.map((each) => [each.list, each]));
  const caveats = await loadReportCaveats(snapshot, instantPeriod(at), spaces, users);
  const { watermark } = snapshot.views.offset;
  return {
    policy: snapshot.policyAt(at).name,
    lastEventAt: watermark === MIN_TIME ? undefined : formatTime(watermark),
    sources: [...latest.values()].slice(0, MAX_LIST_ITEMS).map(({ list, time, doubtedUntil }) => ({
      list: list ?? undefined,
      asOf: formatTime(time),
      doubted: doubtedUntil !== undefined,
    })),
    caveats: withoutNames(caveats, snapshot.position),
  };
}

function withoutNames(caveats: readonly Caveat[], position: number): Caveat[] {
  const counted = Object.entries(NAMELESS_MESSAGES).flatMap(([kind, text]) => {
    const { length } = caveats.filter((caveat) => caveat.kind === kind);
    const message = `${text} (${formatCount(length, 'warning')}). The report access-review at position ${position} names them.`;
    return length === 0 ? [] : { kind: kind as Caveat['kind'], message };
  });
  const others = caveats.filter(({ kind }) => !(kind in NAMELESS_MESSAGES));
  return [...others.map(({ kind, message }) => ({ kind, message: shorten(message) })), ...counted];
}

function shorten(message: string): string {
  if (message.length <= MAX_TEXT_LENGTH) return message;
  return `${message.slice(0, MAX_TEXT_LENGTH - 1).toWellFormed()}…`;
}
