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

/** These may be dated at any time, and say nothing of when the record of access begins. */
export const TYPES_NOT_ABOUT_ACCESS: readonly string[] = [
  'policy.adopted',
  'tenant.configured',
  'event.retracted',
];
