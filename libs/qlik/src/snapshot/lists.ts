import type { JsonObject } from '@whocould/domain';

export type TenantListKind = 'users' | 'groups' | 'systemGroups' | 'roles' | 'spaces' | 'licences';
export type SpaceListKind = 'assignments' | 'shares';
export type QlikListKind = TenantListKind | SpaceListKind;

export interface QlikList {
  readonly records: JsonObject[];
  /** Only if the list is complete does a missing record mean that it was removed. */
  isComplete: boolean;
}

/** Qlik's REST lists, as far as they were fetched or saved. A list that is not here is unknown, not empty. */
export interface QlikLists extends Partial<Record<TenantListKind, QlikList>> {
  readonly assignments: Map<string, QlikList>;
  readonly shares: Map<string, QlikList>;
  /** Qlik does not document which users a plain request lists, so sync asks for every status. */
  coversAllStatuses: boolean;
  readonly warnings: string[];
}

export function emptyLists(): QlikLists {
  return { assignments: new Map(), shares: new Map(), coversAllStatuses: false, warnings: [] };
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
