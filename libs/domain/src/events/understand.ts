import type { Change, CloudEvent, LedgerEvent } from './ledger-event';
import { respelled, withRespelledKeys } from './spelling';

/** Reads an event that passed validation when it was stored. */
export function understand(event: CloudEvent): LedgerEvent {
  const type = respelled(event.type);
  return {
    source: event.source,
    id: event.id,
    type,
    time: Date.parse(event.time),
    actor: event.userid ?? null,
    changes: [{ type, data: withRespelledKeys(event.data) } as Change],
  };
}
