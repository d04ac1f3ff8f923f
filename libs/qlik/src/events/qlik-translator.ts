import { hash } from 'node:crypto';
import { canonicalJson, type EventIdentity, type Json } from '@whocould/domain';
import type { Change, EventTranslator, ForeignHeader } from '@whocould/events';
import { essenceOf, isQlikEvent, isQlikType, openEnvelope, QLIK_SOURCE } from './envelope';
import { translate } from './translate';

/** Translates Qlik Cloud's events, in any of their envelopes, into the ledger's own changes. */
export class QlikTranslator implements EventTranslator {
  readonly system = 'Qlik';

  handles(event: Json): boolean {
    return isQlikEvent(event);
  }

  handlesType(type: string): boolean {
    return isQlikType(type);
  }

  headerOf(event: Json): ForeignHeader {
    return openEnvelope(event);
  }

  /** An event without an id is known by its content. */
  identityOf(event: Json): EventIdentity {
    const { id, kind, time = '', data } = openEnvelope(event);
    return {
      source: QLIK_SOURCE,
      id: id ?? hash('sha256', canonicalJson([kind, Date.parse(time), data]), 'base64url'),
    };
  }

  idFieldOf(event: Json): string {
    return 'type' in event ? 'id' : 'eventId';
  }

  contentOf(event: Json): string {
    return JSON.stringify(essenceOf(openEnvelope(event)));
  }

  translate(event: Json): Change[] {
    return translate(openEnvelope(event));
  }
}
