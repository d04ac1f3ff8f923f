import type { JsonObject } from '@whocould/domain';

export type TenantListKind =
  'users' | 'groups' | 'systemGroups' | 'roles' | 'spaces' | 'licences' | 'apps';
export type SpaceListKind = 'assignments' | 'shares';
export type QlikListKind = TenantListKind | SpaceListKind;

export interface QlikList {
  readonly records: JsonObject[];
  /** Only if the list is complete does a missing record mean that it was removed. */
  isComplete: boolean;
  /** Set if it came without links, so that nothing shows whether it was filtered. */
  readonly isBare?: boolean;
}

/** Qlik's REST lists, as far as they were fetched or saved. A list that is not here is unknown, not empty. */
export interface QlikLists extends Partial<Record<TenantListKind, QlikList>> {
  readonly assignments: Map<string, QlikList>;
  readonly shares: Map<string, QlikList>;
  /** Qlik does not document which users a plain request lists, so sync asks for every status. */
  coversAllStatuses: boolean;
  /** The licence of whoever holds no seat. Undefined if the licence settings were not read. */
  defaultLicence?: string | null;
  /** Reasons to doubt the snapshot, which are stored with it. */
  readonly warnings: string[];
  /** Told to whoever takes the snapshot, but not stored. */
  readonly advice: string[];
}

export function emptyLists(): QlikLists {
  return {
    assignments: new Map(),
    shares: new Map(),
    coversAllStatuses: false,
    warnings: [],
    advice: [],
  };
}

/** What Qlik returns to a caller that names no limit and follows no link. */
export const DEFAULT_PAGE_SIZE = 20;

/** The licence list has no total, so one of exactly the default page size may be truncated. */
export function flagTruncatedLicences({ licences, users, warnings }: QlikLists): void {
  const userCount = users?.records.length ?? 0;
  if (
    !licences?.isComplete ||
    licences.records.length !== DEFAULT_PAGE_SIZE ||
    userCount <= 2 * DEFAULT_PAGE_SIZE
  )
    return;
  licences.isComplete = false;
  warnings.push(
    `The licence list may be truncated: it has exactly ${DEFAULT_PAGE_SIZE} rows, Qlik's default page, for ${userCount} users. Nothing was revoked for being absent from it.`,
  );
}

/** Qlik's ids of the tenants that the records name. */
export function qlikTenantsOf({
  users,
  groups,
  roles,
  spaces,
  apps,
  assignments,
  shares,
}: QlikLists): string[] {
  const tenants = new Set<string>();
  for (const list of [
    users,
    groups,
    roles,
    spaces,
    apps,
    ...assignments.values(),
    ...shares.values(),
  ]) {
    for (const { tenantId } of list?.records ?? [])
      if (typeof tenantId === 'string' && tenantId) tenants.add(tenantId);
  }
  return [...tenants];
}
