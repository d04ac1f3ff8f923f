import { hash } from 'node:crypto';
import { LedgerError, quote } from '@whocould/domain';
import type { ProjectionOffset, EventLog, LogEntry, Store } from '@whocould/storage';

export function fingerprintOf({ recordedAt, event }: LogEntry): string {
  return hash('sha256', `${recordedAt} ${event}`, 'base64url').slice(0, 22);
}

/** Whether the views were made from this log, and not from one that was replaced or cut back. */
export async function matchesLog(
  log: EventLog,
  tenant: string,
  { position, lastEntry, lastErasure }: ProjectionOffset,
): Promise<boolean> {
  if (position === 0) return true;
  const [entry] = await log.read(tenant, position - 1, 1);
  const erasure = await log.lastErasure(tenant);
  if (entry === undefined || erasure < lastErasure) return false;
  // An erasure that the views have not seen may have changed the entry. They are then built again anyway.
  return (
    fingerprintOf(entry) === lastEntry ||
    (erasure > lastErasure && entry.originalLeaf !== undefined)
  );
}

export async function assertMatchesLog(
  log: EventLog,
  tenant: string,
  offset: ProjectionOffset,
): Promise<void> {
  if (await matchesLog(log, tenant, offset)) return;
  throw new LedgerError(
    'views-diverged',
    `The views of ${quote(tenant)} were made from an entry at position ${offset.position} ` +
      'that the log does not hold. If the log was restored on purpose, run `whocould rebuild`.',
  );
}

/** Call this before answering queries, so that views built from a different log are never served. */
export async function assertViewsMatchLog(
  { log, views }: Pick<Store, 'log' | 'views'>,
  tenants?: readonly string[],
): Promise<void> {
  for (const tenant of tenants ?? (await views.positions()).map(({ name }) => name)) {
    await views.read(tenant, async (tenantViews) => {
      if (tenantViews) await assertMatchesLog(log, tenant, tenantViews.offset);
    });
  }
}
