import { LedgerError, messageOf } from '@whocould/domain';
import { inMebibytes, limited, LIMITS } from '@whocould/ingest';
import type { FastifyInstance, FastifyRequest } from 'fastify';

/** Bodies stay unread until a route asks, so a request without a key costs no memory. */
export function leaveBodiesUnread(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _payload, done) => done(null));
}

export async function* streamBody(
  { raw, headers }: FastifyRequest,
  maxBytes: number,
): AsyncGenerator<Uint8Array> {
  if (Number(headers['content-length']) > maxBytes) {
    throw new LedgerError('too-large', `The body is larger than ${inMebibytes(maxBytes)}.`);
  }
  try {
    yield* limited(raw.iterator({ destroyOnReturn: false }), maxBytes);
  } catch (error) {
    if (error instanceof LedgerError) throw error;
    throw new LedgerError('unreadable-input', `The body broke off: ${messageOf(error)}.`);
  } finally {
    // A client that is still sending hears the refusal only if the rest is taken off the wire.
    raw.resume();
  }
}

export async function readBody(
  request: FastifyRequest,
  maxBytes = LIMITS.bodyBytes,
): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of streamBody(request, maxBytes)) pieces.push(piece);
  return Buffer.concat(pieces);
}

export async function readJsonBody(request: FastifyRequest, maxBytes?: number): Promise<unknown> {
  const bytes = await readBody(request, maxBytes);
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    throw new LedgerError('invalid-request', `The body is not valid JSON: ${messageOf(error)}`);
  }
}
