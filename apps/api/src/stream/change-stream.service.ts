import { once } from 'node:events';
import type { ServerResponse } from 'node:http';
import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { formatCount, LedgerError } from '@whocould/domain';
import { type Answer, ChangeFeedService, HEARTBEAT_MS } from '@whocould/queries';
import type { FastifyReply } from 'fastify';
import { KeyGuard } from '../auth/key.guard';
import { ProblemFilter } from '../http/problem.filter';
import type { TenantRequest } from '../http/tenant-request';
import { MetricsService } from '../operations/metrics.service';

const MAX_STREAMS = 1000;
/** A client that reads nothing for this long is disconnected. It can resume from its last event id. */
const STALL_TIMEOUT_MS = 60_000;

const HEADERS = {
  'content-type': 'text/event-stream; charset=utf-8',
  'cache-control': 'no-store',
  connection: 'close',
  'x-accel-buffering': 'no',
};

/** Serves the feed as server-sent events. It loads the next page only when the client has read the last. */
@Injectable()
export class ChangeStreamService implements OnModuleDestroy {
  private readonly openStreams = new Set<AbortController>();

  constructor(
    private readonly feed: ChangeFeedService,
    private readonly problems: ProblemFilter,
    private readonly guard: KeyGuard,
    private readonly metrics: MetricsService,
  ) {
    metrics.registerGauge(
      'open_streams',
      'Server-sent event streams that are open',
      () => this.openStreams.size,
    );
  }

  async serve(request: TenantRequest, reply: FastifyReply): Promise<void> {
    if (this.openStreams.size >= MAX_STREAMS) {
      throw new LedgerError(
        'too-many-streams',
        `This server already has ${formatCount(MAX_STREAMS, 'stream')} open.`,
      );
    }
    const stream = new AbortController();
    const response = reply.raw.on('close', () => stream.abort());
    this.openStreams.add(stream);
    const unwatch = this.guard.watchKey(request, (reason) => stream.abort(reason));
    try {
      await this.writePages(request, reply, stream.signal);
      if (stream.signal.reason instanceof LedgerError) throw stream.signal.reason;
    } catch (error) {
      if (!response.headersSent) throw error;
      if (!response.writableNeedDrain) {
        response.write(
          `event: problem\ndata: ${JSON.stringify(this.problems.toProblem(error, request))}\n\n`,
        );
      }
    } finally {
      unwatch();
      this.openStreams.delete(stream);
    }
    if (response.writableNeedDrain) response.destroy();
    else response.end();
  }

  onModuleDestroy(): void {
    for (const stream of this.openStreams) stream.abort();
  }

  private async writePages(
    request: TenantRequest,
    reply: FastifyReply,
    signal: AbortSignal,
  ): Promise<void> {
    const { params, query, headers } = request;
    // A browser reconnects to the same URL, so the header must take priority over `after`.
    const after = headers['last-event-id'] || query.after;
    let sentAt = -Infinity;
    // An EventSource that starts from now has no cursor until a message with data gives it one.
    let lacksCursor =
      (after ?? 'now') === 'now' && headers.accept?.includes('text/event-stream') === true;
    for await (const page of this.feed.follow(params.tenant, { ...query, after }, signal)) {
      if (!reply.raw.headersSent) reply.hijack().raw.writeHead(200, HEADERS);
      if (page.items.length === 0 && performance.now() - sentAt < HEARTBEAT_MS / 2) continue;
      await this.guard.assertStillValid(request);
      this.metrics.streamedChanges.inc(page.items.length);
      const start =
        lacksCursor && page.items.length === 0
          ? `event: start\nid: ${page.cursor}\ndata: {}\n\n`
          : '';
      await send(reply.raw, start + toSseFrames(page), signal);
      lacksCursor = false;
      sentAt = performance.now();
    }
  }
}

/** A heartbeat carries the cursor, so that a client that has seen no change yet can resume without a gap. */
function toSseFrames({ items, cursor }: Answer<'changes'>): string {
  if (items.length === 0) return `: heartbeat\nid: ${cursor}\n\n`;
  return items
    .map((change) => `id: ${change.cursor}\ndata: ${JSON.stringify(change)}\n\n`)
    .join('');
}

async function send(response: ServerResponse, text: string, signal: AbortSignal): Promise<void> {
  if (signal.aborted || response.write(text)) return;
  const stalled = setTimeout(() => response.destroy(), STALL_TIMEOUT_MS);
  await once(response, 'drain', { signal }).catch(() => undefined);
  clearTimeout(stalled);
}
