import { createHmac, timingSafeEqual } from 'node:crypto';
import { LedgerError } from '@whocould/domain';
import { parseMessage } from '@whocould/ingest';
import { isQlikEvent } from './events/envelope';

/**
 * Qlik signs the raw body with HMAC-SHA256, without a timestamp. A replay is only a harmless duplicate.
 * The secret authenticates only Qlik's events, so any other event is rejected.
 */
export function assertQlikWebhook(
  body: Buffer,
  signature: unknown,
  secret: string | undefined,
): void {
  const isWellFormed =
    secret !== undefined && typeof signature === 'string' && /^[0-9a-f]{64}$/i.test(signature);
  if (
    !isWellFormed ||
    !timingSafeEqual(
      Buffer.from(signature, 'hex'),
      createHmac('sha256', secret).update(body).digest(),
    )
  ) {
    throw new LedgerError('unauthenticated', 'The Qlik-Signature header does not fit the body.');
  }
  if (!parseMessage(body).every((item) => 'value' in item && isQlikEvent(item.value))) {
    throw new LedgerError('invalid-request', "A webhook's body must be one of Qlik's events.");
  }
}
