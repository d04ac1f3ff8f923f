import { Injectable } from '@nestjs/common';
import { chunksOf, getOrAdd, hasCode, idFault, LedgerError } from '@whocould/domain';
import type { AppendNote, NewEntry } from '@whocould/storage';
import { EventValidator } from '../event-validator';
import { Ingestor } from '../ingestor';
import { readMessage, type Received } from '../reading/read-json';
import { Tally } from '../tally';
import type { Origin, Refusal } from './quarantine-row';

/** Stands in while a message without a tenant is checked for its other faults. */
const NO_TENANT = '(none)';

/** Input that nobody waits for, such as a broker's. One bad message does not fail the others. */
export interface Message {
  readonly payload: Uint8Array;
  readonly origin: Origin;
  /** The tenant, where the way that it came settles that. Otherwise its events name it. */
  readonly tenant?: string;
  readonly defaultTenant?: string;
}

/** `payload` is the message's, or that of one event in it. */
export interface Rejection<M extends Message> extends Refusal {
  readonly message: M;
}

export interface Delivered<M extends Message> {
  accepted: number;
  duplicates: number;
  ignored: number;
  /** Where a note asked for it: the import that they were stored as. */
  import?: number;
  readonly rejections: Rejection<M>[];
}

interface Sound<M> {
  readonly message: M;
  readonly entries: NewEntry[];
}

/** Whether the input is at fault. Any other failure is the store's, and calls for another try. */
function isInputFault(error: unknown): error is LedgerError {
  return hasCode(error, 'invalid-events', 'invalid-request', 'event-conflict', 'too-large');
}

@Injectable()
export class MessageIngestor {
  constructor(
    private readonly ingestor: Ingestor,
    private readonly validator: EventValidator,
  ) {}

  /** Stores the sound messages in their order, and returns the others. Safe to repeat after a failure. */
  async ingest<M extends Message>(
    messages: readonly M[],
    sender?: string,
    note?: AppendNote,
  ): Promise<Delivered<M>> {
    const delivered: Delivered<M> = { accepted: 0, duplicates: 0, ignored: 0, rejections: [] };
    const byTenant = new Map<string, Sound<M>[]>();
    for (const message of messages) {
      const [received, tally] = [readMessage(message.payload), new Tally()];
      const tenant = message.tenant ?? this.tenantNamedIn(received) ?? message.defaultTenant;
      try {
        const entries = (
          await this.ingestor.validate(tenant ?? NO_TENANT, [received], tally)
        ).flat();
        if (entries.length > 0 && tenant === undefined) throw noTenant();
        if (entries.length > 0 && tenant !== undefined)
          getOrAdd(byTenant, tenant, () => []).push({ message, entries });
        delivered.ignored += tally.ignored;
        for (const { text, error } of tally.setAside) {
          delivered.rejections.push({
            ...rejectionOf(message, tenant, error),
            payload: Buffer.from(text),
          });
        }
      } catch (error) {
        if (!isInputFault(error)) throw error;
        delivered.rejections.push(rejectionOf(message, tenant, error));
      }
    }
    for (const [tenant, sound] of byTenant)
      await this.append(tenant, sound, delivered, sender, note);
    return delivered;
  }

  private tenantNamedIn([item]: readonly Received[]): string | undefined {
    const named = item && 'value' in item ? this.validator.tenantNamedIn(item.value) : undefined;
    return idFault(named) === undefined ? (named as string) : undefined;
  }

  /** One append for all, halved until the messages that the log refuses stand alone. */
  private async append<M extends Message>(
    tenant: string,
    sound: readonly Sound<M>[],
    delivered: Delivered<M>,
    sender?: string,
    note?: AppendNote,
  ): Promise<void> {
    try {
      const {
        accepted,
        duplicates,
        import: id,
      } = await this.ingestor.append(
        tenant,
        [sound.flatMap(({ entries }) => entries)],
        sender,
        note,
      );
      if (id !== undefined) delivered.import = id;
      delivered.accepted += accepted;
      delivered.duplicates += duplicates;
    } catch (error) {
      if (!isInputFault(error)) throw error;
      const [only, another] = sound;
      if (only && !another) delivered.rejections.push(rejectionOf(only.message, tenant, error));
      else
        for (const half of chunksOf(sound, Math.ceil(sound.length / 2)))
          await this.append(tenant, half, delivered, sender, note);
    }
  }
}

function rejectionOf<M extends Message>(
  message: M,
  tenant: string | undefined,
  error: LedgerError,
): Rejection<M> {
  return { message, tenant, origin: message.origin, payload: message.payload, error };
}

function noTenant(): LedgerError {
  const errors = [{ index: 0, field: 'tenantid', message: 'is required here, to name the tenant' }];
  return new LedgerError('invalid-events', 'The event names no tenant.', { errors });
}
