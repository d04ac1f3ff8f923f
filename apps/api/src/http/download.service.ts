import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { KeyGuard } from '../auth/key.guard';

@Injectable()
export class DownloadService {
  constructor(private readonly guard: KeyGuard) {}

  /**
   * Streams a download. An error or a revoked key destroys the connection, so that a partial file cannot
   * look complete.
   */
  async send(
    reply: FastifyReply,
    mediaType: string,
    content: AsyncIterable<string | Uint8Array>,
  ): Promise<void> {
    reply.raw.on(
      'close',
      this.guard.watchKey(reply.request, () => reply.raw.destroy()),
    );
    await reply.type(mediaType).send(Readable.from(content, { objectMode: false }));
  }
}
