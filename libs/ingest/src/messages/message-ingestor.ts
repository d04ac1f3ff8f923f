import {
  chunksOf,
  type CloudEvent,
  getOrAdd,
  hasCode,
  idFault,
  LedgerError,
} from '@whocould/domain';
import type { NewEntry } from '@whocould/storage';
import type { Ingestor } from '../ingestor';
import { readMessage, type Received } from '../reading/read-json';

const ENTRIES_PER_CHUNK = 2000;

/** Input that nobody waits for, such as a broker's. Each message is all or nothing by itself. */
export interface Message {
  readonly payload: Uint8Array;
  /** For a message whose events name no tenant. */
  readonly defaultTenant?: string;
}

export interface Rejection<M extends Message> {
  readonly message: M;
  readonly tenant: string | undefined;
  readonly error: LedgerError;
}

interface Sound<M> {
  readonly message: M;
  readonly entries: NewEntry[];
}

/** Whether the input is at fault. Any other failure is the store's, and calls for another try. */
function isInputFault(error: unknown): error is LedgerError {
  return hasCode(error, 'invalid-events', 'invalid-request', 'event-conflict', 'too-large');
}

export class MessageIngestor {
  constructor(private readonly ingestor: Ingestor) {}

  /** Stores the sound messages in their order, and returns the others. Safe to repeat after a failure. */
  async ingest<M extends Message>(messages: readonly M[]): Promise<Rejection<M>[]> {
    const rejections: Rejection<M>[] = [];
    const byTenant = new Map<string, Sound<M>[]>();
    for (const message of messages) {
      const received = readMessage(message.payload);
      const tenant = tenantNamedIn(received) ?? message.defaultTenant;
      try {
        const entries = (await this.ingestor.validate(tenant ?? NO_TENANT, [received])).flat();
        if (tenant === undefined) throw noTenant();
        getOrAdd(byTenant, tenant, () => []).push({ message, entries });
      } catch (error) {
        if (!isInputFault(error)) throw error;
        rejections.push({ message, tenant, error });
      }
    }
    for (const [tenant, sound] of byTenant) await this.append(tenant, sound, rejections);
    return rejections;
  }

  /** One append for all, halved until the messages that the log refuses stand alone. */
  private async append<M extends Message>(
    tenant: string,
    sound: readonly Sound<M>[],
    rejections: Rejection<M>[],
  ): Promise<void> {
    try {
      await this.ingestor.append(tenant, [
        ...chunksOf(
          sound.flatMap(({ entries }) => entries),
          ENTRIES_PER_CHUNK,
        ),
      ]);
    } catch (error) {
      if (!isInputFault(error)) throw error;
      const [only, another] = sound;
      if (only && !another) rejections.push({ message: only.message, tenant, error });
      else
        for (const half of chunksOf(sound, Math.ceil(sound.length / 2)))
          await this.append(tenant, half, rejections);
    }
  }
}

/** Stands in while a message without a tenant is checked for its other faults. */
const NO_TENANT = '(none)';

function tenantNamedIn([first]: readonly Received[]): string | undefined {
  const named =
    first && 'value' in first ? (first.value as Partial<CloudEvent> | null)?.tenantid : undefined;
  return idFault(named) === undefined ? (named ?? undefined) : undefined;
}

function noTenant(): LedgerError {
  const errors = [{ index: 0, field: 'tenantid', message: 'is required here, to name the tenant' }];
  return new LedgerError('invalid-events', 'The event names no tenant.', { errors });
}
