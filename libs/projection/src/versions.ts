import { LedgerError, PROJECTOR_VERSION, quote } from '@whocould/domain';

/** `version` is the projector version of the tenant's views, or the minimum that can read its log. */
export function assertNotNewer(tenant: string, version: number): void {
  if (version <= PROJECTOR_VERSION) return;
  throw new LedgerError(
    'store-too-new',
    `A newer whocould has written to ${quote(tenant)}: it needs projector version ${version}, and this release has ${PROJECTOR_VERSION}. Upgrade whocould.`,
  );
}
