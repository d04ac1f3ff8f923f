import { hash } from 'node:crypto';
import { LedgerError, quoted } from '@whocould/domain';
import type { Checkpoint, EventLog, LogEntry, Store } from '@whocould/storage';

export function fingerprintOf({ recordedAt, event }: LogEntry): string {
  return hash('sha256', `${recordedAt} ${event}`, 'base64url').slice(0, 22);
}

/** Whether the views were made from this log, and not from one that was replaced or cut back. */
export async function followsLog(
  log: EventLog,
  tenant: string,
  { position, lastEntry }: Checkpoint,
): Promise<boolean> {
  if (position === 0) return true;
  const [entry] = await log.read(tenant, position - 1, 1);
  return entry !== undefined && fingerprintOf(entry) === lastEntry;
}

export async function assertFollowsLog(
  log: EventLog,
  tenant: string,
  checkpoint: Checkpoint,
): Promise<void> {
  if (await followsLog(log, tenant, checkpoint)) return;
  throw new LedgerError(
    'views-diverged',
    `The views of ${quoted(tenant)} were made from an entry at position ${checkpoint.position} ` +
      'that the log does not hold. If the log was restored on purpose, run `whocould rebuild`.',
  );
}

/** Run before answering, so that views of another log are never taken for the truth. */
export async function assertViewsFollowLog(
  { log, views }: Pick<Store, 'log' | 'views'>,
  tenants?: readonly string[],
): Promise<void> {
  for (const tenant of tenants ?? (await views.positions()).map(({ name }) => name)) {
    await views.read(tenant, async (own) => {
      if (own) await assertFollowsLog(log, tenant, own.checkpoint);
    });
  }
}
