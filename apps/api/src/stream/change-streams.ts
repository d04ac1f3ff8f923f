import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { counted, LedgerError } from '@whocould/domain';
import { type Answer, FeedFollower, HEARTBEAT_MS } from '@whocould/queries';
import type { FastifyReply } from 'fastify';
import { KeyGuard } from '../auth/key.guard';
import { ProblemFilter } from '../http/problem.filter';
import type { TenantRequest } from '../http/tenant-request';
import { Metrics } from '../operations/metrics';

const MAX_STREAMS = 1000;
/** A reader that takes nothing for this long is cut off. It can resume where it was. */
const STALL_MS = 60_000;

const HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store',
  connection: 'close',
  'x-accel-buffering': 'no',
};

/** Serves the feed as server-sent events. The next page is read only once the last has been taken. */
@Injectable()
export class ChangeStreams implements OnModuleDestroy {
  private readonly open = new Set<AbortController>();

  constructor(
    private readonly follower: FeedFollower,
    private readonly problems: ProblemFilter,
    private readonly guard: KeyGuard,
    private readonly metrics: Metrics,
  ) {
    metrics.gauge('open_streams', 'Server-sent event streams that are open', () => this.open.size);
  }

  async serve(request: TenantRequest, reply: FastifyReply): Promise<void> {
    if (this.open.size >= MAX_STREAMS) {
      throw new LedgerError(
        'too-many-streams',
        `This server already has ${counted(MAX_STREAMS, 'stream')} open.`,
      );
    }
    const stream = new AbortController();
    const response = reply.raw.on('close', () => stream.abort());
    this.open.add(stream);
    const unwatch = this.guard.watch(request, (reason) => stream.abort(reason));
    try {
      await this.pump(request, reply, stream.signal);
      if (stream.signal.reason instanceof LedgerError) throw stream.signal.reason;
    } catch (error) {
      if (!response.headersSent) throw error;
      if (!response.writableNeedDrain) {
        response.write(
          `event: problem\ndata: ${JSON.stringify(this.problems.problemOf(error, request))}\n\n`,
        );
      }
    } finally {
      unwatch();
      this.open.delete(stream);
    }
    if (response.writableNeedDrain) response.destroy();
    else response.end();
  }

  onModuleDestroy(): void {
    for (const stream of this.open) stream.abort();
  }

  private async pump(
    request: TenantRequest,
    reply: FastifyReply,
    signal: AbortSignal,
  ): Promise<void> {
    const { params, query, headers } = request;
    // A browser reconnects to the same URL, so the header must outweigh `after`.
    const after = headers['last-event-id'] || query.after;
    let sentAt = -Infinity;
    for await (const page of this.follower.follow(params.tenant, { ...query, after }, signal)) {
      if (!reply.raw.headersSent) reply.hijack().raw.writeHead(200, HEADERS);
      if (page.items.length === 0 && performance.now() - sentAt < HEARTBEAT_MS / 2) continue;
      await this.guard.assertStillValid(request);
      this.metrics.streamedChanges.inc(page.items.length);
      await send(reply.raw, framesOf(page), signal);
      sentAt = performance.now();
    }
  }
}

/** A heartbeat carries the cursor, so that a reader who has had no change yet resumes without a gap. */
function framesOf({ items, cursor }: Answer<'changes'>): string {
  if (items.length === 0) return `: heartbeat\nid: ${cursor}\n\n`;
  return items
    .map((change) => `id: ${change.cursor}\ndata: ${JSON.stringify(change)}\n\n`)
    .join('');
}

async function send(response: ServerResponse, text: string, signal: AbortSignal): Promise<void> {
  if (signal.aborted || response.write(text)) return;
  const stalled = setTimeout(() => response.destroy(), STALL_MS);
  await once(response, 'drain', { signal }).catch(() => undefined);
  clearTimeout(stalled);
}
