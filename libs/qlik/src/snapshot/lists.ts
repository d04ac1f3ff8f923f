import type { Json } from '@whocould/domain';

export type TenantListKind = 'users' | 'groups' | 'systemGroups' | 'roles' | 'spaces' | 'licences';
export type SpaceListKind = 'assignments' | 'shares';
export type ListKind = TenantListKind | SpaceListKind;

export interface List {
  readonly records: Json[];
  /** Only then does absence from it mean anything. */
  isComplete: boolean;
}

/** Qlik's REST lists, as far as they were fetched or saved. A list that is not here is unknown, not empty. */
export interface Lists extends Partial<Record<TenantListKind, List>> {
  readonly assignments: Map<string, List>;
  readonly shares: Map<string, List>;
  /** Qlik does not document which users a plain request lists, so sync asks for every status. */
  coversAllStatuses: boolean;
  readonly warnings: string[];
}

export function noLists(): Lists {
  return { assignments: new Map(), shares: new Map(), coversAllStatuses: false, warnings: [] };
}

/** What Qlik returns to a caller that names no limit and follows no link. */
export const DEFAULT_PAGE_SIZE = 20;

/** The licence list has no total, and a short one looks just like a complete one. */
export function doubtLicences({ licences, users, warnings }: Lists): void {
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
