import { Inject, Injectable } from '@nestjs/common';
import {
  canonicalJson,
  type EventIdentity,
  isJson,
  type Json,
  respelled,
  withRespelledKeys,
} from '@whocould/domain';
import type { CloudEvent } from './cloud-event';
import { EVENT_TRANSLATORS, type EventTranslator } from './event-translator';
import type { Change, LedgerEvent } from './ledger-event';

/** Reads stored events: the ledger's own, and those that a translator handles. */
@Injectable()
export class EventParser {
  constructor(
    @Inject(EVENT_TRANSLATORS) private readonly translators: readonly EventTranslator[],
  ) {}

  /** Undefined for one of the ledger's own events. */
  translatorOf(event: unknown): EventTranslator | undefined {
    return isJson(event) ? this.translators.find((each) => each.handles(event)) : undefined;
  }

  isForeignType(type: string): boolean {
    return this.translators.some((each) => each.handlesType(type));
  }

  /** The event must have passed validation when it was stored. */
  parse(stored: unknown): LedgerEvent {
    const translator = this.translatorOf(stored);
    if (!translator) return parseOwnEvent(stored);
    const event = stored as Json;
    const { id = '', type, time = '', actor = null } = translator.headerOf(event);
    const { source } = translator.identityOf(event);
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

  identityOf(event: unknown): EventIdentity {
    const { source, id } =
      this.translatorOf(event)?.identityOf(event as Json) ?? (event as CloudEvent);
    return { source, id };
  }

  /**
   * What makes two deliveries the same event. The order of keys and the spacing do not count, and
   * nor does `datacontenttype`, which depends on the way that an event travels.
   */
  contentOf(text: string): string {
    const event: unknown = JSON.parse(text);
    if (!isJson(event)) return canonicalJson(event);
    return (
      this.translatorOf(event)?.contentOf(event) ??
      canonicalJson({ ...event, datacontenttype: undefined })
    );
  }
}

/** For a stored event that is known to be in the ledger's own format, such as one of a list. */
export function parseOwnEvent(stored: unknown): LedgerEvent {
  const event = stored as CloudEvent;
  const type = respelled(event.type);
  const change = { type, data: withRespelledKeys(event.data) } as Change;
  return {
    source: event.source,
    id: event.id,
    type,
    time: Date.parse(event.time),
    actor: event.userid ?? null,
    foundBy: event.foundby ?? finderOf(change),
    notBefore: event.notbefore === undefined ? null : Date.parse(event.notbefore),
    changes: [change],
  };
}

/** A list shows that something changed, but not when. A backdated row has its own start. */
function finderOf({ type, data }: Change): string | null {
  const isFound =
    type === 'list.row-added' || type === 'list.row-removed' || type === 'list.row-held-back';
  return isFound ? `the list ${data.list}` : null;
}
