import { hash } from 'node:crypto';
import { formatTime, type Position } from '@whocould/domain';
import { v5 as uuid } from 'uuid';
import type { LogEntry } from '../log/event-log';
import { damaged, MAX_READ_BYTES } from '../log/reading';
import type { Recorded, Streams } from './streams';

/** Lists the tenants, since streams cannot be listed without the server's projections. */
const DIRECTORY = 'whocould.tenants';
const NAMESPACE = '6f1d5c1e-7a0b-4c55-9d0e-3b8f2a64c9d7';
const EVENTS_PER_CALL = 250;
/** Stream metadata that would have the server drop events. */
const FORBIDDEN = ['$maxAge', '$maxCount', '$tb'];

const streamOf = (tenant: string): string => `whocould-${encodeURIComponent(tenant)}`;

/** How a ledger is laid out in streams: one for each tenant, where position N is revision N - 1. */
export class TenantStreams {
  private readonly names: string[] = [];
  private readonly inspected = new Set<string>();

  constructor(private readonly streams: Streams) {}

  async tenants(): Promise<readonly string[]> {
    while (true) {
      const page = await this.streams.read(DIRECTORY, this.names.length, EVENTS_PER_CALL);
      for (const { revision, data } of page)
        this.names[revision] = (data as { tenant: string }).tenant;
      if (page.length < EVENTS_PER_CALL) return this.names;
    }
  }

  async head(tenant: string): Promise<Position> {
    await this.inspect(tenant);
    return this.length(tenant);
  }

  /** As `head`, but one tenant's damage does not stop a listing of all. */
  length(tenant: string): Promise<Position> {
    return this.streams.length(streamOf(tenant));
  }

  /** False if the stream does not end right before the first of the entries. */
  async append(tenant: string, entries: readonly LogEntry[]): Promise<boolean> {
    const [first] = entries;
    if (!first) return true;
    if (first.position === 1) await this.enrol(tenant);
    const events = entries.map(({ event, recordedAt }) => {
      const data = JSON.parse(event) as { type?: string; eventType?: string };
      // The server takes a known id for a repeat without a look at the payload, so the id covers it.
      const id = uuid(`${tenant} ${recordedAt} ${hash('sha256', event)}`, NAMESPACE);
      return {
        id,
        type: data.type ?? data.eventType ?? '',
        data,
        metadata: { recordedAt: formatTime(recordedAt) },
      };
    });
    return this.streams.append(streamOf(tenant), first.position - 1, events);
  }

  async read(tenant: string, after: Position, limit: number): Promise<LogEntry[]> {
    const entries: LogEntry[] = [];
    for (let size = 0; entries.length < limit && size < MAX_READ_BYTES;) {
      const count = Math.min(EVENTS_PER_CALL, limit - entries.length);
      const page = await this.streams.read(streamOf(tenant), after + entries.length, count);
      for (const recorded of page) {
        const entry = entryOf(tenant, after + entries.length + 1, recorded);
        entries.push(entry);
        size += entry.event.length;
      }
      if (page.length < count) break;
    }
    return entries;
  }

  async ping(): Promise<void> {
    await this.streams.last(DIRECTORY);
  }

  close(): void {
    this.streams.close();
  }

  private async enrol(tenant: string): Promise<void> {
    const event = { id: uuid(tenant, NAMESPACE), type: 'tenant.enrolled', data: { tenant } };
    for (let names = await this.tenants(); !names.includes(tenant); names = await this.tenants()) {
      await this.streams.append(DIRECTORY, names.length, [event]);
    }
  }

  private async inspect(tenant: string): Promise<void> {
    if (this.inspected.has(tenant)) return;
    const metadata = (await this.streams.last(`$$${streamOf(tenant)}`))?.data ?? {};
    const setting = FORBIDDEN.find((name) => Object.hasOwn(metadata, name));
    if (setting)
      throw damaged(
        tenant,
        `its stream has ${setting} set or was deleted, so events are being lost`,
      );
    if (this.names.includes(tenant)) this.inspected.add(tenant);
  }
}

function entryOf(
  tenant: string,
  position: Position,
  { revision, data, metadata }: Recorded,
): LogEntry {
  if (revision !== position - 1) throw damaged(tenant, `position ${position} is missing`);
  const recordedAt = Date.parse(
    (metadata as { recordedAt?: string } | undefined)?.recordedAt ?? '',
  );
  if (Number.isNaN(recordedAt))
    throw damaged(tenant, `position ${position} was not written by whocould`);
  return { position, recordedAt, event: JSON.stringify(data) };
}
