import type { FastifyInstance } from 'fastify';

/**
 * Starts the requests of one turn of the event loop together, so that they go through each step
 * one after another while its code is in the processor's caches. A lone request waits for nothing.
 */
export function startRequestsTogether(fastify: FastifyInstance): void {
  const waiting: (() => void)[] = [];
  const startAll = (): void => {
    for (const start of waiting.splice(0)) start();
  };
  fastify.addHook('onRequest', (_request, _reply, done) => {
    if (waiting.push(done) === 1) setImmediate(startAll);
  });
}
