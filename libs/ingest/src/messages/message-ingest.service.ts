import { Injectable } from '@nestjs/common';
import { chunksOf, getOrAdd, hasErrorCode, findIdError, LedgerError } from '@whocould/domain';
import type { AppendMetadata, NewEntry } from '@whocould/storage';
import { EventValidator } from '../event-validator';
import { IngestService } from '../ingest.service';
import { parseMessage, type InputItem } from '../input/read-json';
import { IngestStats } from '../ingest-stats';
import type { MessageOrigin, RejectedPayload } from './quarantine-row';
import { ExternalTenantGuard } from '../external-tenant-guard';

/** Placeholder that lets a message without a tenant be validated for other errors. */
const NO_TENANT = '(none)';

/** Asynchronous input, such as a broker's message. One bad message does not fail the others. */
export interface InboundMessage {
  readonly payload: Uint8Array;
  readonly origin: MessageOrigin;
  /** Set when the channel determines the tenant. Otherwise the message's events name it. */
  readonly tenant?: string;
  readonly defaultTenant?: string;
}

/** `payload` is the whole message, or the one event in it that was rejected. */
export interface RejectedMessage<M extends InboundMessage> extends RejectedPayload {
  readonly message: M;
}

export interface MessageIngestResult<M extends InboundMessage> {
  accepted: number;
  duplicates: number;
  ignored: number;
  /** The id of the import, if the caller asked for the messages to be recorded as one. */
  import?: number;
  readonly rejections: RejectedMessage<M>[];
}

interface ValidMessage<M> {
  readonly message: M;
  readonly entries: NewEntry[];
}

/** Whether the input caused the error. Any other error comes from the store and should be retried. */
function isInputError(error: unknown): error is LedgerError {
  return hasErrorCode(error, 'invalid-events', 'invalid-request', 'event-conflict', 'too-large');
}

@Injectable()
export class MessageIngestService {
  constructor(
    private readonly ingestor: IngestService,
    private readonly validator: EventValidator,
    private readonly guard: ExternalTenantGuard,
  ) {}

  /** Stores the valid messages in order and returns the rejected ones. Safe to repeat after a failure. */
  async ingest<M extends InboundMessage>(
    messages: readonly M[],
    sender?: string,
    note?: AppendMetadata,
  ): Promise<MessageIngestResult<M>> {
    const result: MessageIngestResult<M> = {
      accepted: 0,
      duplicates: 0,
      ignored: 0,
      rejections: [],
    };
    const byTenant = new Map<string, ValidMessage<M>[]>();
    const checkTenant = this.guard.createCheck();
    for (const message of messages) {
      const received = parseMessage(message.payload);
      const stats = new IngestStats();
      const tenant = message.tenant ?? this.findTenant(received) ?? message.defaultTenant;
      try {
        const entries = (
          await this.ingestor.validate(tenant ?? NO_TENANT, [received], stats, checkTenant)
        ).flat();
        if (entries.length > 0 && tenant === undefined) throw missingTenantError();
        if (entries.length > 0 && tenant !== undefined)
          getOrAdd(byTenant, tenant, () => []).push({ message, entries });
        result.ignored += stats.ignored;
        for (const { text, error } of stats.setAside) {
          result.rejections.push({
            ...toRejection(message, tenant, error),
            payload: Buffer.from(text),
          });
        }
      } catch (error) {
        if (!isInputError(error)) throw error;
        result.rejections.push(toRejection(message, tenant, error));
      }
    }
    for (const [tenant, valid] of byTenant) await this.append(tenant, valid, result, sender, note);
    return result;
  }

  private findTenant([item]: readonly InputItem[]): string | undefined {
    const named = item && 'value' in item ? this.validator.findTenant(item.value) : undefined;
    return findIdError(named) === undefined ? (named as string) : undefined;
  }

  /** Appends all messages at once. If the log rejects them, bisects to isolate the bad ones. */
  private async append<M extends InboundMessage>(
    tenant: string,
    valid: readonly ValidMessage<M>[],
    result: MessageIngestResult<M>,
    sender?: string,
    note?: AppendMetadata,
  ): Promise<void> {
    try {
      const {
        accepted,
        duplicates,
        import: id,
      } = await this.ingestor.append(
        tenant,
        [valid.flatMap(({ entries }) => entries)],
        sender,
        note,
      );
      if (id !== undefined) result.import = id;
      result.accepted += accepted;
      result.duplicates += duplicates;
    } catch (error) {
      if (!isInputError(error)) throw error;
      const [only, another] = valid;
      if (only && !another) result.rejections.push(toRejection(only.message, tenant, error));
      else
        for (const half of chunksOf(valid, Math.ceil(valid.length / 2)))
          await this.append(tenant, half, result, sender, note);
    }
  }
}

function toRejection<M extends InboundMessage>(
  message: M,
  tenant: string | undefined,
  error: LedgerError,
): RejectedMessage<M> {
  return { message, tenant, origin: message.origin, payload: message.payload, error };
}

function missingTenantError(): LedgerError {
  const errors = [{ index: 0, field: 'tenantid', message: 'is required here, to name the tenant' }];
  return new LedgerError('invalid-events', 'The event names no tenant.', { errors });
}
