import type { FastifyInstance } from 'fastify';

/**
 * Starts all requests that arrive in one turn of the event loop together. They then run each step back to
 * back, while its code is still in the CPU cache. A single request waits for no others.
 */
export function batchRequestStarts(fastify: FastifyInstance): void {
  const waiting: (() => void)[] = [];
  const startAll = (): void => {
    for (const start of waiting.splice(0)) start();
  };
  fastify.addHook('onRequest', (_request, _reply, done) => {
    if (waiting.push(done) === 1) setImmediate(startAll);
  });
}
