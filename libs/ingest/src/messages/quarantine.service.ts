import { isUtf8 } from 'node:buffer';
import { Injectable } from '@nestjs/common';
import { formatTime, LedgerError } from '@whocould/domain';
import {
  type QuarantineFilter,
  type QuarantineRow,
  type QuarantineStatus,
  Store,
} from '@whocould/storage';
import { MessageIngestService } from './message-ingest.service';
import {
  type MessageOrigin,
  toQuarantineRow,
  type QuarantineReason,
  toQuarantineReason,
  type RejectedPayload,
} from './quarantine-row';

/** A payload can be a megabyte, so rows are read a few at a time and a page is also limited by size. */
const ROWS_PER_READ = 20;
const MAX_PAGE_CHARACTERS = 16 * 2 ** 20;

export interface QuarantineItem {
  readonly id: number;
  readonly tenant: string | null;
  readonly status: QuarantineStatus;
  readonly receivedAt: string;
  readonly origin: MessageOrigin;
  readonly reason: QuarantineReason;
  readonly payload: string;
  /** `base64` where the payload is not UTF-8. */
  readonly encoding: 'utf-8' | 'base64';
}

export interface QuarantinePage {
  readonly items: QuarantineItem[];
  readonly next: string | null;
}

export interface QuarantineRetryOptions {
  /** For a message that names no tenant. */
  readonly tenant?: string;
  /** A corrected message to store instead. The original stays on record. */
  readonly replacement?: Uint8Array;
  readonly sender?: string;
}

/** Keeps messages that could not be stored until someone retries or dismisses them. */
@Injectable()
export class QuarantineService {
  constructor(
    private readonly store: Store,
    private readonly messages: MessageIngestService,
  ) {}

  async add(rejected: readonly RejectedPayload[]): Promise<void> {
    const now = this.store.clock();
    if (rejected.length > 0)
      await this.store.quarantine.add(rejected.map((each) => toQuarantineRow(each, now)));
  }

  async list(filter: QuarantineFilter, limit: number): Promise<QuarantinePage> {
    const items: QuarantineItem[] = [];
    for (let size = 0; ;) {
      const after = items.at(-1)?.id ?? filter.after;
      const rows = await this.store.quarantine.find({ ...filter, after }, ROWS_PER_READ);
      for (const row of rows) {
        if (items.length === limit || size > MAX_PAGE_CHARACTERS)
          return { items, next: String(items.at(-1)?.id) };
        items.push(toQuarantineItem(row));
        size += row.payload.length;
      }
      if (rows.length < ROWS_PER_READ) return { items, next: null };
    }
  }

  /** Throws the new reason if the message is refused again. */
  async retry(
    id: number,
    { tenant, replacement, sender }: QuarantineRetryOptions = {},
  ): Promise<QuarantineItem> {
    const row = await this.find(id);
    if (row.status === 'stored') return toQuarantineItem(row);
    const payload = replacement ?? Buffer.from(row.payload, 'base64');
    const message = { payload, origin: {}, tenant: row.tenant ?? undefined, defaultTenant: tenant };
    const {
      accepted,
      duplicates,
      rejections: [rejection],
    } = await this.messages.ingest([message], sender);
    if (!rejection && accepted + duplicates === 0) {
      throw new LedgerError(
        'invalid-events',
        'The message holds no event to store. To give it up, dismiss it.',
      );
    }
    if (!rejection) return this.save({ ...row, status: 'stored' });
    if (!replacement)
      await this.save({ ...row, reason: JSON.stringify(toQuarantineReason(rejection.error)) });
    throw rejection.error;
  }

  async dismiss(id: number): Promise<QuarantineItem> {
    return this.save({ ...(await this.find(id)), status: 'dismissed' });
  }

  private async save(row: QuarantineRow): Promise<QuarantineItem> {
    await this.store.quarantine.update(row);
    return toQuarantineItem(await this.find(row.id));
  }

  private async find(id: number): Promise<QuarantineRow> {
    const [row] = await this.store.quarantine.find({ id }, 1);
    if (!row) throw new LedgerError('unknown-item', `The quarantine has no item ${id}.`);
    return row;
  }
}

function toQuarantineItem({
  id,
  tenant,
  status,
  receivedAt,
  origin,
  reason,
  payload,
}: QuarantineRow): QuarantineItem {
  const bytes = Buffer.from(payload, 'base64');
  const encoding = isUtf8(bytes) ? 'utf-8' : 'base64';
  return {
    id,
    tenant,
    status,
    receivedAt: formatTime(receivedAt),
    origin: JSON.parse(origin) as MessageOrigin,
    reason: JSON.parse(reason) as QuarantineReason,
    payload: bytes.toString(encoding),
    encoding,
  };
}
