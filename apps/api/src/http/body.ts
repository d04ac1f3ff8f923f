import { formatCount, LedgerError, messageOf, unreadableInputError } from '@whocould/domain';
import { hasMoreThan, formatMebibytes, readAllBytes, limitBytes, LIMITS } from '@whocould/ingest';
import type { FastifyInstance, FastifyRequest } from 'fastify';

/** Bodies stay unread until a route asks, so a request without a key costs no memory. */
export function disableBodyParsers(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('*', (_request, _payload, done) => done(null));
}

export async function* streamBody(
  { raw, headers }: FastifyRequest,
  maxBytes: number,
): AsyncGenerator<Uint8Array> {
  if (Number(headers['content-length']) > maxBytes) {
    throw new LedgerError('too-large', `The body is larger than ${formatMebibytes(maxBytes)}.`);
  }
  try {
    yield* limitBytes(raw.iterator({ destroyOnReturn: false }), maxBytes);
  } catch (error) {
    if (error instanceof LedgerError) throw error;
    throw unreadableInputError(`The body broke off: ${messageOf(error)}.`);
  } finally {
    // Drain the rest of the body, or a client that is still sending never sees the error response.
    raw.resume();
  }
}

export function readBody(request: FastifyRequest, maxBytes = LIMITS.bodyBytes): Promise<Buffer> {
  return readAllBytes(streamBody(request, maxBytes));
}

export async function readJsonBody(
  request: FastifyRequest,
  maxBytes = LIMITS.bodyBytes,
  maxValues: number = LIMITS.bodyValues,
): Promise<unknown> {
  const bytes = await readBody(request, maxBytes);
  if (hasMoreThan(maxValues, ',[{', bytes)) {
    throw new LedgerError(
      'too-large',
      `The body has more than ${formatCount(maxValues, 'value')}.`,
    );
  }
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    throw new LedgerError('invalid-request', `The body is not valid JSON: ${messageOf(error)}`);
  }
}
