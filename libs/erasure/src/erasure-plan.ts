import {
  ERASURE_SOURCE,
  ERASURE_TYPE,
  chunksOf,
  formatTime,
  isErasureType,
  type JsonObject,
  type Position,
  type RecordedTime,
  REDACTIONS_SOURCE,
  REDACTIONS_TYPE,
  type Redactor,
} from '@whocould/domain';
import {
  ErasedPeople,
  type EventCatalog,
  isPlaceholder,
  listStrings,
  mapKeys,
  type PersonErased,
  toPlainEvent,
  valueAt,
} from '@whocould/events';
import type { LogEntry, NewEntry, Redaction } from '@whocould/storage';
import { assertSameMeaning } from './same-meaning';
import { TextPlaces } from './text-places';

const REDACTIONS_PER_ENTRY = 500;

export type ErasedPerson = Omit<PersonErased, 'reason' | 'redacted'>;

/** What erasing one set of texts would do to the entries that it has seen so far. */
export class ErasurePlan {
  /** How far it has read the log. */
  head: Position = 0;
  readonly positions: Position[] = [];
  readonly types = new Map<string, number>();
  readonly within = new TextPlaces();
  readonly remaining = new TextPlaces();
  private readonly person: ErasedPeople;
  private readonly redactor: Redactor;

  constructor(
    readonly erased: ErasedPerson,
    readonly texts: readonly string[],
    private readonly earlier: readonly PersonErased[],
    private readonly catalog: EventCatalog,
  ) {
    this.person = new ErasedPeople([erased]);
    this.redactor = this.redactorAt(0);
  }

  redactorAt(position: Position): Redactor {
    const events = [...this.earlier, this.erased].map((data) => ({ type: ERASURE_TYPE, data }));
    return this.catalog.parser.redactorOf(events, position);
  }

  add({ event: stored, position }: LogEntry): void {
    this.head = position;
    const event: unknown = JSON.parse(stored);
    const mentions = this.findMentions(this.decoded(event));
    if (mentions.length === 0 && mapKeys(event, (key) => this.person.text(key)) === event) return;
    const { type } = this.catalog.parser.parse(event);
    const redacted = this.redactor.event(event);
    const plain = this.decoded(redacted);
    const where = `position ${position}`;
    for (const { text, path } of mentions) {
      const stays = valueAt(plain, path) === text;
      if (stays && !isErasureType(type)) this.remaining.add(text, path, where);
      if (!stays && !isPlaceholder(this.person.text(text))) this.within.add(text, path, where);
    }
    if (redacted === event) return;
    assertSameMeaning({ event, redacted, position }, this.redactor, this.catalog);
    this.positions.push(position);
    this.types.set(type, (this.types.get(type) ?? 0) + 1);
  }

  addQuarantined(id: number, payload: Uint8Array): void {
    const text = Buffer.from(this.redactor.payload(payload)).toString();
    if (this.person.text(text) !== text)
      this.remaining.add(text, ['payload'], `quarantine item ${id}`);
  }

  /** The erasure, followed by the entries that list its redactions. */
  toEntries(
    redactions: readonly Redaction[],
    { reason, actor, now }: { reason: string; actor?: string; now: RecordedTime },
  ): NewEntry[] {
    const erasure = this.head + 1;
    const envelope = { specversion: '1.0', time: formatTime(now) };
    const events = [
      {
        ...envelope,
        source: ERASURE_SOURCE,
        id: String(erasure),
        type: ERASURE_TYPE,
        userid: actor && this.redactor.actor(actor),
        data: { ...this.erased, reason: this.redactor.text(reason), redacted: redactions.length },
      },
      ...[...chunksOf(redactions, REDACTIONS_PER_ENTRY)].map((entries, n) => ({
        ...envelope,
        source: REDACTIONS_SOURCE,
        id: `${erasure}-${n + 1}`,
        type: REDACTIONS_TYPE,
        data: { erasure, entries },
      })),
    ];
    return events.map((event) => ({
      source: event.source,
      id: event.id,
      event: JSON.stringify(event),
    }));
  }

  private decoded(event: unknown): unknown {
    return this.catalog.parser.translatorOf(event) ? event : toPlainEvent(event as JsonObject);
  }

  private findMentions(event: unknown): ReturnType<typeof listStrings> {
    return listStrings(event).filter(({ text }) => this.person.text(text) !== text);
  }
}
