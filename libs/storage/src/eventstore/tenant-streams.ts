import { hash } from 'node:crypto';
import { formatTime, type Position } from '@whocould/domain';
import { v5 as uuid } from 'uuid';
import type { LogEntry } from '../log/event-log';
import { damagedLogError, MAX_READ_BYTES } from '../log/read-entries';
import { DeletedStreamError, type RecordedStreamEvent, type StreamClient } from './stream-client';

/** Lists the tenants, since streams cannot be listed without the server's projections. */
const TENANT_DIRECTORY_STREAM = 'whocould.tenants';
const NAMESPACE = '6f1d5c1e-7a0b-4c55-9d0e-3b8f2a64c9d7';
const EVENTS_PER_CALL = 250;
/** Stream metadata that would have the server drop events. */
const FORBIDDEN_METADATA = ['$maxAge', '$maxCount', '$tb'];

const streamNameOf = (tenant: string): string => `whocould-${encodeURIComponent(tenant)}`;

/** How a ledger is laid out in streams: one for each tenant, where position N is revision N - 1. */
export class TenantStreams {
  private readonly names: string[] = [];
  private readonly checkedTenants = new Set<string>();

  constructor(private readonly streams: StreamClient) {}

  async tenants(): Promise<readonly string[]> {
    while (true) {
      const page = await this.streams.read(
        TENANT_DIRECTORY_STREAM,
        this.names.length,
        EVENTS_PER_CALL,
      );
      for (const { revision, data } of page)
        this.names[revision] = (data as { tenant: string }).tenant;
      if (page.length < EVENTS_PER_CALL) return this.names;
    }
  }

  async head(tenant: string): Promise<Position> {
    await this.assertNoRetentionLimit(tenant);
    return this.streams.length(streamNameOf(tenant));
  }

  /** Like `head`, but one damaged or deleted stream does not break a listing of all. */
  length(tenant: string): Promise<Position> {
    return this.streams.length(streamNameOf(tenant)).catch((error: unknown) => {
      if (error instanceof DeletedStreamError) return 0;
      throw error;
    });
  }

  /** False if the stream does not end right before the first of the entries. */
  async append(tenant: string, entries: readonly LogEntry[]): Promise<boolean> {
    const [first] = entries;
    if (!first) return true;
    if (first.position === 1) await this.registerTenant(tenant);
    const events = entries.map(({ event, recordedAt }) => {
      const data = JSON.parse(event) as { type?: string; eventType?: string };
      // The server detects duplicates by id alone, so the id is derived from the payload.
      const id = uuid(`${tenant} ${recordedAt} ${hash('sha256', event)}`, NAMESPACE);
      return {
        id,
        type: data.type ?? data.eventType ?? '',
        data,
        metadata: { recordedAt: formatTime(recordedAt) },
      };
    });
    return this.streams.append(streamNameOf(tenant), first.position - 1, events);
  }

  async read(tenant: string, after: Position, limit: number): Promise<LogEntry[]> {
    const entries: LogEntry[] = [];
    for (let size = 0; entries.length < limit && size < MAX_READ_BYTES;) {
      const count = Math.min(EVENTS_PER_CALL, limit - entries.length);
      const page = await this.streams.read(streamNameOf(tenant), after + entries.length, count);
      for (const recorded of page) {
        const entry = toLogEntry(tenant, after + entries.length + 1, recorded);
        entries.push(entry);
        size += entry.event.length;
      }
      if (page.length < count) break;
    }
    return entries;
  }

  async ping(): Promise<void> {
    await this.streams.last(TENANT_DIRECTORY_STREAM);
  }

  close(): void {
    this.streams.close();
  }

  private async registerTenant(tenant: string): Promise<void> {
    const event = { id: uuid(tenant, NAMESPACE), type: 'tenant.enrolled', data: { tenant } };
    for (let names = await this.tenants(); !names.includes(tenant); names = await this.tenants()) {
      await this.streams.append(TENANT_DIRECTORY_STREAM, names.length, [event]);
    }
  }

  private async assertNoRetentionLimit(tenant: string): Promise<void> {
    if (this.checkedTenants.has(tenant)) return;
    const metadata = (await this.streams.last(`$$${streamNameOf(tenant)}`))?.data ?? {};
    const setting = FORBIDDEN_METADATA.find((name) => Object.hasOwn(metadata, name));
    if (setting)
      throw damagedLogError(
        tenant,
        `its stream has ${setting} set or was deleted, so events are being lost`,
      );
    if (this.names.includes(tenant)) this.checkedTenants.add(tenant);
  }
}

function toLogEntry(
  tenant: string,
  position: Position,
  { revision, data, metadata }: RecordedStreamEvent,
): LogEntry {
  if (revision !== position - 1) throw damagedLogError(tenant, `position ${position} is missing`);
  const recordedAt = Date.parse(
    (metadata as { recordedAt?: string } | undefined)?.recordedAt ?? '',
  );
  if (Number.isNaN(recordedAt))
    throw damagedLogError(tenant, `position ${position} was not written by whocould`);
  return { position, recordedAt, event: JSON.stringify(data) };
}
