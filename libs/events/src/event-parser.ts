import { Inject, Injectable } from '@nestjs/common';
import {
  canonicalJson,
  ERASURE_TYPE,
  type EventIdentity,
  isJsonObject,
  type JsonObject,
  normalizeSpelling,
  normalizeKeySpelling,
  type Position,
  type Redactor,
} from '@whocould/domain';
import type { CloudEvent } from './cloud-event';
import { ErasedPeople } from './erasure/erased-people';
import type { PersonErased } from './erasure/erasure.events';
import { EventRedactor } from './erasure/event-redactor';
import { comparableContentOf, toPlainEvent } from './event-encoding';
import { EVENT_TRANSLATORS, type EventTranslator } from './event-translator';
import type { EventChange, LedgerEvent } from './ledger-event';

/** Reads stored events: the ledger's own, and those that a translator handles. */
@Injectable()
export class EventParser {
  constructor(
    @Inject(EVENT_TRANSLATORS) private readonly translators: readonly EventTranslator[],
  ) {}

  /** Undefined for one of the ledger's own events. */
  translatorOf(event: unknown): EventTranslator | undefined {
    return isJsonObject(event) ? this.translators.find((each) => each.handles(event)) : undefined;
  }

  isExternalType(type: string): boolean {
    return this.translators.some((each) => each.handlesType(type));
  }

  /** The event must have passed validation when it was stored. */
  parse(stored: unknown): LedgerEvent {
    const translator = this.translatorOf(stored);
    if (!translator) return parseOwnEvent(stored);
    const event = stored as JsonObject;
    const { type, time = '', actor = null } = translator.headerOf(event);
    const { source, id } = translator.identityOf(event);
    const changes = translator.translate(event);
    return {
      source,
      id,
      type,
      time: Date.parse(time),
      actor,
      foundBy: null,
      notBefore: null,
      changes,
    };
  }

  /** How the reading of a stored event differs from that of the first release. */
  correctionsOf(stored: unknown): string[] {
    return this.translatorOf(stored)?.correctionsOf(stored as JsonObject) ?? [];
  }

  identityOf(event: unknown): EventIdentity {
    const { source, id } =
      this.translatorOf(event)?.identityOf(event as JsonObject) ?? (event as CloudEvent);
    return { source, id };
  }

  /** Takes a tenant's `person.erased` events, oldest first, and the position of the last. */
  redactorOf(events: readonly unknown[], position: Position): Redactor {
    const erasures = (events as CloudEvent[]).filter(({ type }) => type === ERASURE_TYPE);
    const people = new ErasedPeople(erasures.map(({ data }) => data as PersonErased));
    return new EventRedactor(position, people, (event) => this.translatorOf(event));
  }

  /** A text that is equal for two deliveries of the same event. */
  contentOf(text: string): string {
    const event: unknown = JSON.parse(text);
    if (!isJsonObject(event)) return canonicalJson(event);
    return this.translatorOf(event)?.contentOf(event) ?? comparableContentOf(event);
  }

  /** Ignores only key order, whitespace and `datacontenttype`. Store format 1 holds digests of this. */
  exactContentOf(text: string): string {
    const event: unknown = JSON.parse(text);
    if (!isJsonObject(event)) return canonicalJson(event);
    return (
      this.translatorOf(event)?.contentOf(event) ??
      canonicalJson({ ...event, datacontenttype: undefined })
    );
  }
}

/** For a stored event that is known to be in the ledger's own format, such as one of a list. */
export function parseOwnEvent(stored: unknown): LedgerEvent {
  const event = toPlainEvent(stored as JsonObject) as unknown as CloudEvent;
  const type = normalizeSpelling(event.type);
  const change = { type, data: normalizeKeySpelling(event.data) } as EventChange;
  return {
    source: event.source,
    id: event.id,
    type,
    time: Date.parse(event.time),
    actor: event.userid ?? null,
    foundBy: event.foundby ?? foundByOf(change),
    notBefore: event.notbefore === undefined ? null : Date.parse(event.notbefore),
    changes: [change],
  };
}

/** Marks changes found by comparing lists, whose exact time is unknown. A backdated row has its own start. */
function foundByOf({ type, data }: EventChange): string | null {
  const isFound =
    type === 'list.row-added' || type === 'list.row-removed' || type === 'list.row-held-back';
  return isFound ? `the list ${data.list}` : null;
}
