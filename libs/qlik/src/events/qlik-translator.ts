import { hash } from 'node:crypto';
import { canonicalJson, type EventIdentity, type JsonObject } from '@whocould/domain';
import type { EventChange, EventTranslator, ExternalEventHeader } from '@whocould/events';
import { comparableContent, isQlikEvent, isQlikType, parseEnvelope, QLIK_SOURCE } from './envelope';
import { translate } from './translate';

/** Translates Qlik Cloud's events, in any of their envelopes, into the ledger's own changes. */
export class QlikTranslator implements EventTranslator {
  readonly system = 'Qlik';

  handles(event: JsonObject): boolean {
    return isQlikEvent(event);
  }

  handlesType(type: string): boolean {
    return isQlikType(type);
  }

  headerOf(event: JsonObject): ExternalEventHeader {
    return parseEnvelope(event);
  }

  /** An event without an id is identified by a hash of its content. */
  identityOf(event: JsonObject): EventIdentity {
    const { id, kind, time = '', data } = parseEnvelope(event);
    return {
      source: QLIK_SOURCE,
      id: id ?? hash('sha256', canonicalJson([kind, Date.parse(time), data]), 'base64url'),
    };
  }

  idFieldOf(event: JsonObject): string {
    return 'type' in event ? 'id' : 'eventId';
  }

  contentOf(event: JsonObject): string {
    return JSON.stringify(comparableContent(parseEnvelope(event)));
  }

  translate(event: JsonObject): EventChange[] {
    return translate(parseEnvelope(event));
  }
}
