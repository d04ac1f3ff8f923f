import type { Period, ValidTime } from '@whocould/domain';
import type { PropertyStore } from './property-store';

export const SYNC_PARTS = ['events', 'snapshot', 'archive', 'usage'] as const;
export type SyncPart = (typeof SYNC_PARTS)[number];

/** How one part of a sync stands. */
export interface SyncPartStatus {
  /** Everything up to this time has been read. */
  readonly doneTo?: ValidTime;
  /** The part is stale if it has not advanced by then. */
  readonly dueBy?: number;
  /** Why the last attempt failed, if it did. */
  readonly failure?: string;
}

/** How a tenant's sync from another system stands. It is not in the log, since a sync that has died cannot write. */
export interface SyncStatus extends Partial<Record<SyncPart, SyncPartStatus>> {
  readonly system: string;
  /** The period whose use has been read without a gap. */
  readonly usageRead?: Period;
}

const nameOf = (tenant: string): string => `sync-status ${tenant}`;

export async function readSyncStatus(
  properties: PropertyStore,
  tenant: string,
): Promise<SyncStatus | undefined> {
  const text = await properties.get(nameOf(tenant));
  return text === undefined ? undefined : (JSON.parse(text) as SyncStatus);
}

export async function updateSyncStatus(
  properties: PropertyStore,
  tenant: string,
  change: (old: Partial<SyncStatus>) => SyncStatus,
): Promise<void> {
  await properties.update(nameOf(tenant), (text = '{}') =>
    JSON.stringify(change(JSON.parse(text) as Partial<SyncStatus>)),
  );
}
