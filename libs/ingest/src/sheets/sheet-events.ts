import { hash } from 'node:crypto';
import {
  chunksOf,
  formatCount,
  DAY_MS,
  distinct,
  formatTime,
  identityKey,
  SHEET_SOURCE,
} from '@whocould/domain';
import { EventCatalog } from '@whocould/events';
import type { EventHeader, TenantViews } from '@whocould/storage';
import type { InputItem, UnreadableItem } from '../input/read-json';
import type { ErasedRows } from './erased-rows';
import type { SheetContext } from './options';
import type { EventDraft } from './rows';
import { loadRelatedFacts } from './stored-facts';

const EVENTS_PER_CHUNK = 2000;

export interface SheetEvent extends EventDraft {
  readonly id: string;
  readonly source: string;
  /** Whether the ledger already has this event, unretracted. */
  readonly isStored: boolean;
  /** Whether the ledger has never had it. */
  readonly isNew: boolean;
  readonly isScheduled: boolean;
}

type IdentifiedDraft = EventDraft & Pick<SheetEvent, 'id' | 'source'>;

/** Gives the drafts ids. A row that an earlier release stored in another form keeps that form, as a duplicate. */
export async function toSheetEvents(
  drafts: readonly EventDraft[],
  { withViews, now, warnings, catalog, erased }: SheetContext,
): Promise<SheetEvent[]> {
  const inLedger =
    (await withViews((views) => findStoredLegacyDrafts(views, catalog, drafts, erased))) ??
    new Set();
  const offered = withIds(
    distinct(
      drafts.flatMap((draft) =>
        draft.released && inLedger.has(draft.released) ? draft.released : draft,
      ),
    ),
    erased,
  );
  const stored = await withViews((views) => loadHeaders(views, offered));
  const events = offered.map((event) => {
    const header = stored?.get(identityKey(event));
    // Use the original recording time, so that a re-imported event is identical even after its time has come.
    const isScheduled = event.time > (header?.recordedAt ?? now) + DAY_MS;
    return { ...event, isStored: header?.retractedAt === null, isNew: !header, isScheduled };
  });
  const ahead = events.filter(({ time }) => time > now + DAY_MS);
  if (ahead[0]) {
    warnings.add(
      `Scheduled for the future: ${formatCount(ahead.length, 'event')}. Line ${ahead[0].line} takes effect at ${formatTime(ahead[0].time)}.`,
    );
  }
  return events;
}

/**
 * An event's id follows from its content, so a second import adds nothing, however the file was
 * saved. Equal events are numbered: a grant, a revocation and the same grant again may share a day.
 */
function withIds(drafts: readonly EventDraft[], erased: ErasedRows | undefined): IdentifiedDraft[] {
  const seen = new Map<string, number>();
  return drafts.map((given) => {
    const draft = erased?.redact(given) ?? given;
    const digest = hash('sha256', JSON.stringify(contentOf(draft)), 'base64url').slice(0, 22);
    const count = (seen.get(digest) ?? 0) + 1;
    seen.set(digest, count);
    const id = draft.id ?? erased?.storedId(contentOf(draft), count) ?? `${digest}-${count}`;
    return { ...draft, id, source: draft.source ?? SHEET_SOURCE };
  });
}

function contentOf({ time, actor, change: { type, data } }: EventDraft): object {
  return { type, time: formatTime(time), userid: actor, data };
}

async function loadHeaders(
  views: TenantViews,
  events: readonly IdentifiedDraft[],
): Promise<Map<string, EventHeader>> {
  const headers = new Map<string, EventHeader>();
  for (const chunk of chunksOf(events, EVENTS_PER_CHUNK)) {
    for (const header of await views.events.findByIdentities(chunk))
      headers.set(identityKey(header), header);
  }
  return headers;
}

/** Finds the legacy forms that are fully stored and unretracted, and whose grant has not been given an end. */
async function findStoredLegacyDrafts(
  views: TenantViews,
  catalog: EventCatalog,
  drafts: readonly EventDraft[],
  erased: ErasedRows | undefined,
): Promise<Set<readonly EventDraft[]>> {
  const forms = distinct(drafts.map(({ released }) => released)).flatMap((form) =>
    form ? [{ form, events: withIds(form, erased) }] : [],
  );
  const headers = await loadHeaders(
    views,
    forms.flatMap(({ events }) => events),
  );
  const whole = forms.filter(({ events }) =>
    events.every((event) => headers.get(identityKey(event))?.retractedAt === null),
  );
  const ended = new Set<EventDraft | undefined>();
  for await (const { draft, register } of loadRelatedFacts(
    views,
    catalog,
    whole.flatMap(({ form }) => form.slice(0, 1)),
  )) {
    if (register.some(({ time, until }) => time === draft.time && until !== null)) ended.add(draft);
  }
  return new Set(whole.map(({ form }) => form).filter(([start]) => !ended.has(start)));
}

export function* toInputItems(
  faults: UnreadableItem[],
  events: readonly SheetEvent[],
): Generator<InputItem[]> {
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
