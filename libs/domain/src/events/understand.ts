import { isQlikEvent, openEnvelope, QLIK_SOURCE } from '../qlik/envelope';
import { translate } from '../qlik/translate';
import type { Change, CloudEvent, LedgerEvent } from './ledger-event';
import { respelled, withRespelledKeys } from './spelling';

/** Reads an event that passed validation when it was stored: one of the ledger's own, or Qlik's. */
export function understand(stored: unknown): LedgerEvent {
  if (isQlikEvent(stored)) {
    const qlik = openEnvelope(stored);
    const { id = '', type, time = '', actor = null } = qlik;
    const changes = translate(qlik);
    return {
      source: QLIK_SOURCE,
      id,
      type,
      time: Date.parse(time),
      actor,
      foundBy: null,
      notBefore: null,
      changes,
    };
  }
  const event = stored as CloudEvent;
  const type = respelled(event.type);
  return {
    source: event.source,
    id: event.id,
    type,
    time: Date.parse(event.time),
    actor: event.userid ?? null,
    foundBy: event.foundby ?? null,
    notBefore: event.notbefore === undefined ? null : Date.parse(event.notbefore),
    changes: [{ type, data: withRespelledKeys(event.data) } as Change],
  };
}

/** Settings may be dated long ago, and say nothing of when the record of access begins. */
export function isAboutAccess(type: string): boolean {
  return type !== 'policy.adopted' && type !== 'tenant.configured';
}
