import { isUtf8 } from 'node:buffer';
import { hash } from 'node:crypto';
import { type ErrorCode, formatTime, type Issue, LedgerError } from '@whocould/domain';
import type { QuarantineFilter, QuarantineRow, QuarantineStatus, Store } from '@whocould/storage';
import type { Message, MessageIngestor, Rejection } from './message-ingestor';

const MAX_LISTED_ISSUES = 20;
/** A payload can have a megabyte, so rows are read a few at a time and a page ends at a size. */
const ROWS_PER_READ = 20;
const MAX_PAGE_CHARACTERS = 16 * 2 ** 20;

export type Origin = Readonly<Record<string, string | number>>;

export interface Reason {
  readonly code: ErrorCode;
  readonly detail: string;
  readonly errors: readonly Issue[];
}

export interface QuarantineItem {
  readonly id: number;
  readonly tenant: string | null;
  readonly status: QuarantineStatus;
  readonly receivedAt: string;
  readonly origin: Origin;
  readonly reason: Reason;
  readonly payload: string;
  /** `base64` where the payload is not UTF-8. */
  readonly encoding: 'utf-8' | 'base64';
}

export interface QuarantinePage {
  readonly items: QuarantineItem[];
  readonly next: string | null;
}

export interface Retry {
  /** For a message that names no tenant. */
  readonly tenant?: string;
  /** A mended message to store in its place. The original stays on record. */
  readonly replacement?: Uint8Array;
}

export function reasonOf({ code, message, details }: LedgerError): Reason {
  return { code, detail: message, errors: details.errors?.slice(0, MAX_LISTED_ISSUES) ?? [] };
}

/** Keeps messages that could not be stored until someone retries or dismisses them. */
export class Quarantine {
  constructor(
    private readonly store: Pick<Store, 'quarantine' | 'clock'>,
    private readonly messages: MessageIngestor,
  ) {}

  admit(rejections: readonly Rejection<Message & { origin: Origin }>[]): Promise<void> {
    return this.store.quarantine.add(
      rejections.map(({ message, tenant, error }) => {
        const [origin, payload] = [
          JSON.stringify(message.origin),
          Buffer.from(message.payload).toString('base64'),
        ];
        return {
          fingerprint: hash('sha256', origin + payload, 'base64url'),
          tenant: tenant ?? null,
          receivedAt: this.store.clock(),
          origin,
          reason: JSON.stringify(reasonOf(error)),
          payload,
        };
      }),
    );
  }

  async list(filter: QuarantineFilter, limit: number): Promise<QuarantinePage> {
    const items: QuarantineItem[] = [];
    for (let size = 0; ;) {
      const after = items.at(-1)?.id ?? filter.after;
      const rows = await this.store.quarantine.find({ ...filter, after }, ROWS_PER_READ);
      for (const row of rows) {
        if (items.length === limit || size > MAX_PAGE_CHARACTERS)
          return { items, next: String(items.at(-1)?.id) };
        items.push(itemOf(row));
        size += row.payload.length;
      }
      if (rows.length < ROWS_PER_READ) return { items, next: null };
    }
  }

  /** Throws the new reason if the message is refused again. */
  async retry(id: number, { tenant, replacement }: Retry = {}): Promise<QuarantineItem> {
    const row = await this.find(id);
    if (row.status === 'stored') return itemOf(row);
    const payload = replacement ?? Buffer.from(row.payload, 'base64');
    const [rejection] = await this.messages.ingest([
      { payload, defaultTenant: tenant ?? row.tenant ?? undefined },
    ]);
    if (!rejection) return this.save({ ...row, status: 'stored' });
    if (!replacement)
      await this.save({ ...row, reason: JSON.stringify(reasonOf(rejection.error)) });
    throw rejection.error;
  }

  async dismiss(id: number): Promise<QuarantineItem> {
    return this.save({ ...(await this.find(id)), status: 'dismissed' });
  }

  private async save(row: QuarantineRow): Promise<QuarantineItem> {
    await this.store.quarantine.update(row);
    return itemOf(await this.find(row.id));
  }

  private async find(id: number): Promise<QuarantineRow> {
    const [row] = await this.store.quarantine.find({ id }, 1);
    if (!row) throw new LedgerError('unknown-item', `The quarantine has no item ${id}.`);
    return row;
  }
}

function itemOf({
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
    origin: JSON.parse(origin) as Origin,
    reason: JSON.parse(reason) as Reason,
    payload: bytes.toString(encoding),
    encoding,
  };
}
