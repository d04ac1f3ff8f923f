import { Readable } from 'node:stream';
import { Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { KeyGuard } from '../auth/key.guard';

@Injectable()
export class Downloads {
  constructor(private readonly guard: KeyGuard) {}

  /** A failure or a revocation midway breaks the connection, so that a part is never taken for the whole. */
  async send(
    reply: FastifyReply,
    mediaType: string,
    content: AsyncIterable<string | Uint8Array>,
  ): Promise<void> {
    reply.raw.on(
      'close',
      this.guard.watch(reply.request, () => reply.raw.destroy()),
    );
    await reply.type(mediaType).send(Readable.from(content, { objectMode: false }));
  }
}
