import { hash } from 'node:crypto';
import { canonicalJson, type EventIdentity, type JsonObject, DAY_MS } from '@whocould/domain';
import type {
  EventChange,
  EventReach,
  EventTranslator,
  ExternalEventHeader,
  PersonalDetails,
} from '@whocould/events';
import {
  comparableContent,
  isQlikEvent,
  isQlikType,
  parseEnvelope,
  QLIK_SOURCE,
  type QlikEvent,
  SNAPSHOT_SOURCE,
} from './envelope';
import { personalDetails } from './personal-details';
import { translate } from './translate';
import { APP_KINDS, parseUse, USE_ACTIONS } from './apps';
import { isAppShare } from './records';
import { isEmptying } from './updates';

const DAILY_USE_ID = /^use-[\w-]{22}(~\d+)?$/;

/** Translates Qlik Cloud's events, in any of their envelopes, into the ledger's own changes. */
export class QlikTranslator implements EventTranslator {
  readonly system = 'Qlik';
  readonly sources = [QLIK_SOURCE, SNAPSHOT_SOURCE];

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
    const envelope = parseEnvelope(event);
    const { id, kind, time = '', data } = envelope;
    const daily = dailyUseIdOf(envelope);
    // An act that was imported again after a retraction, or redacted, has its id written into it.
    if (daily !== undefined)
      return { source: QLIK_SOURCE, id: id !== undefined && DAILY_USE_ID.test(id) ? id : daily };
    return {
      source: QLIK_SOURCE,
      id: id ?? hash('sha256', canonicalJson([kind, Date.parse(time), data]), 'base64url'),
    };
  }

  idFieldOf(event: JsonObject): string {
    return 'type' in event ? 'id' : 'eventId';
  }

  contentOf(event: JsonObject): string {
    const envelope = parseEnvelope(event);
    return dailyUseIdOf(envelope) ?? JSON.stringify(comparableContent(envelope));
  }

  tenantOf(stored: JsonObject): string | undefined {
    const { qliktenant: ofSnapshot } = stored;
    if (typeof ofSnapshot === 'string') return ofSnapshot;
    return isQlikEvent(stored) ? parseEnvelope(stored).tenant : undefined;
  }

  correctionsOf(event: JsonObject): string[] {
    const { id, kind, data, updates } = parseEnvelope(event);
    return [
      updates.some(isEmptying) && "a list that one of Qlik's events sets to null is now emptied",
      kind.startsWith('space.share.') &&
        !isAppShare(data) &&
        'a share of a note no longer gives access to an app',
      id === undefined && 'an event without an id is now cited by the id derived from its content',
    ].filter((description) => description !== false);
  }

  personOf(event: JsonObject): PersonalDetails {
    return personalDetails(parseEnvelope(event));
  }

  reachOf(event: JsonObject): EventReach | undefined {
    const { kind, data } = parseEnvelope(event);
    if (USE_ACTIONS.has(kind) && !APP_KINDS.has(kind)) return undefined;
    if (/^space\.(assignment|share)\./.test(kind))
      return { user: data.type === 'user' ? data.assigneeId : undefined, space: data.spaceId };
    if (/^space\.\w+$/.test(kind)) return { space: data.id };
    return /^user\.\w+$/.test(kind) ? { user: data.id } : {};
  }

  translate(event: JsonObject): EventChange[] {
    return translate(parseEnvelope(event));
  }
}

/** All of a UTC day's acts of one person, action and app share an id, so only the first to arrive is stored. */
function dailyUseIdOf(event: QlikEvent): string | undefined {
  const use = APP_KINDS.has(event.kind) ? undefined : parseUse(event);
  if (!use) return undefined;
  const day = Math.floor(Date.parse(event.time ?? '') / DAY_MS);
  const key = JSON.stringify([day, use.user, use.action, use.resource]);
  return `use-${hash('sha256', key, 'base64url').slice(0, 22)}`;
}
