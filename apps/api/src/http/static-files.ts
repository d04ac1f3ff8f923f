import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { NotFoundException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';

const MEDIA_TYPES: Record<string, string> = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
};

export async function sendStaticFile(
  reply: FastifyReply,
  path: string,
  contentPolicy: string,
): Promise<void> {
  const content = await readFile(path).catch(() => Promise.reject(new NotFoundException()));
  await reply
    .type(`${MEDIA_TYPES[extname(path)] ?? 'text/plain'}; charset=utf-8`)
    .header('content-security-policy', contentPolicy)
    .header('referrer-policy', 'no-referrer')
    .send(content);
}
