import type { FastifyInstance } from 'fastify';

const REQUEST_ID = /^[ -~]{1,256}$/;

/** Turns off caching and content sniffing, and echoes `X-Request-ID` as AuthZEN requires. */
export function addCommonHeaders(fastify: FastifyInstance): void {
  fastify.addHook('onRequest', ({ headers: { 'x-request-id': id } }, reply, done) => {
    void reply.header('cache-control', 'no-store').header('x-content-type-options', 'nosniff');
    if (typeof id === 'string' && REQUEST_ID.test(id)) void reply.header('x-request-id', id);
    done();
  });
}
