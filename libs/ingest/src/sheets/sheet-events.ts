import { hash } from 'node:crypto';
import {
  chunksOf,
  counted,
  DAY_MS,
  distinct,
  formatTime,
  identityKey,
  SHEET_SOURCE,
} from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import type { EventHeader, TenantViews } from '@whocould/storage';
import type { Received, Unreadable } from '../reading/read-json';
import type { SheetContext } from './options';
import type { Draft } from './rows';
import { factsBehind } from './stored-facts';

const EVENTS_PER_CHUNK = 2000;

export interface SheetEvent extends Draft {
  readonly id: string;
  readonly source: string;
  /** Whether the ledger has it, and it counts. */
  readonly isStored: boolean;
  readonly isScheduled: boolean;
}

type Identified = Draft & Pick<SheetEvent, 'id' | 'source'>;

/** The events to offer to the log. Where an earlier release stored a row in another form, that form is offered again. */
export async function identified(
  drafts: readonly Draft[],
  { withViews, now, warnings, catalog }: SheetContext,
): Promise<SheetEvent[]> {
  const inLedger =
    (await withViews((views) => releasedFormsIn(views, catalog, drafts))) ?? new Set();
  const offered = withIds(
    distinct(
      drafts.flatMap((draft) =>
        draft.released && inLedger.has(draft.released) ? draft.released : draft,
      ),
    ),
  );
  const stored = await withViews((views) => headersOf(views, offered));
  const events = offered.map((event) => {
    const header = stored?.get(identityKey(event));
    // A repeat must say what the first said, also once its time has come.
    const isScheduled = event.time > (header?.recordedAt ?? now) + DAY_MS;
    return { ...event, isStored: header?.retractedAt === null, isScheduled };
  });
  const ahead = events.filter(({ time }) => time > now + DAY_MS);
  if (ahead[0]) {
    warnings.add(
      `Scheduled for the future: ${counted(ahead.length, 'event')}. Line ${ahead[0].line} takes effect at ${formatTime(ahead[0].time)}.`,
    );
  }
  return events;
}

/**
 * An event's id follows from its content, so a second import adds nothing, however the file was
 * saved. Equal events are numbered: a grant, a revocation and the same grant again may share a day.
 */
function withIds(drafts: readonly Draft[]): Identified[] {
  const seen = new Map<string, number>();
  return drafts.map((draft) => {
    const digest = hash('sha256', JSON.stringify(contentOf(draft)), 'base64url').slice(0, 22);
    const count = (seen.get(digest) ?? 0) + 1;
    seen.set(digest, count);
    return { ...draft, id: draft.id ?? `${digest}-${count}`, source: draft.source ?? SHEET_SOURCE };
  });
}

function contentOf({ time, actor, change: { type, data } }: Draft): object {
  return { type, time: formatTime(time), userid: actor, data };
}

async function headersOf(
  views: TenantViews,
  events: readonly Identified[],
): Promise<Map<string, EventHeader>> {
  const headers = new Map<string, EventHeader>();
  for (const chunk of chunksOf(events, EVENTS_PER_CHUNK)) {
    for (const header of await views.events.withIdentities(chunk))
      headers.set(identityKey(header), header);
  }
  return headers;
}

/** The forms whose events all count, and whose grant no row has given an end since. */
async function releasedFormsIn(
  views: TenantViews,
  catalog: EventCatalog,
  drafts: readonly Draft[],
): Promise<Set<readonly Draft[]>> {
  const forms = distinct(drafts.map(({ released }) => released)).flatMap((form) =>
    form ? [{ form, events: withIds(form) }] : [],
  );
  const headers = await headersOf(
    views,
    forms.flatMap(({ events }) => events),
  );
  const whole = forms.filter(({ events }) =>
    events.every((event) => headers.get(identityKey(event))?.retractedAt === null),
  );
  const ended = new Set<Draft | undefined>();
  for await (const { draft, register } of factsBehind(
    views,
    catalog,
    whole.flatMap(({ form }) => form.slice(0, 1)),
  )) {
    if (register.some(({ time, until }) => time === draft.time && until !== null)) ended.add(draft);
  }
  return new Set(whole.map(({ form }) => form).filter(([start]) => !ended.has(start)));
}

export function* asReceived(
  faults: Unreadable[],
  events: readonly SheetEvent[],
): Generator<Received[]> {
  yield faults;
  for (const chunk of chunksOf(events, EVENTS_PER_CHUNK)) {
    yield chunk.map((event) => {
      const { line, id, source, isScheduled } = event;
      const text = JSON.stringify({
        specversion: '1.0',
        id,
        source,
        ...contentOf(event),
        scheduled: isScheduled || undefined,
      });
      return { line, text, value: JSON.parse(text) as unknown };
    });
  }
}
