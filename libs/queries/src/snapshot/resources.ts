import {
  ALL_TIME,
  invalidParameterError,
  distinct,
  type EntityHistory,
  type EntityKey,
  foldCase,
  formatEnd,
  formatTime,
  LedgerError,
  type Period,
  quote,
  parseResourceId,
  resourcesOf,
  computeShareSpans,
  TENANT,
} from '@whocould/domain';
import type { ResourceFields, ShareItem } from '../responses/shared-schemas';
import type { AccessSource } from './access-source';
import type { ReadSnapshot } from './read-snapshot';
import { ReplayAccessSource } from './replay-access-source';

/** What a question is about: a space, or one resource in it. */
export interface ResourceScope {
  readonly access: AccessSource;
  /** The resource's history. Set only if its shares can affect the action. */
  readonly resource?: EntityHistory;
  readonly fields: ResourceFields;
}

/** Resolves the `resource` parameter. Only shared resources are known. For others, membership decides. */
export async function resolveScope(
  snapshot: ReadSnapshot,
  space: EntityKey,
  { resource: text, action }: { resource?: string; action: string },
  period: Period,
): Promise<ResourceScope> {
  if (text === undefined) return { access: snapshot.access, fields: {} };
  const history = snapshot.history();
  await history.load([space]);
  const keys = resourcesOf(history.entityHistory(space));
  const names = await snapshot.names(keys);
  const idOf = (key: EntityKey): string => parseResourceId(names.id(key));
  const at = period.to - 1;
  const isText = (name: string | null): boolean =>
    name !== null && foldCase(name) === foldCase(text);
  const [key, ...others] =
    [
      keys.filter((each) => idOf(each) === text),
      keys.filter((each) => isText(names.label(each, at))),
      keys.filter((each) => names.allNames(each).some(isText)),
    ].find((matches) => matches.length > 0) ?? [];
  if (key === undefined)
    return {
      access: snapshot.access,
      fields: { resource: text, resourceName: null, resourceOnRecord: false },
    };
  if (others.length > 0) {
    const candidates = [key, ...others].map((each) => ({
      id: idOf(each),
      name: names.label(each, at),
    }));
    throw new LedgerError(
      'ambiguous-name',
      `${quote(text)} could be any of ${candidates.length} resources. Name one by its id.`,
      { candidates },
    );
  }

  const fields = {
    resource: idOf(key),
    resourceName: names.label(key, at),
    resourceOnRecord: true,
  };
  if (!isShareable(snapshot, action, period)) return { access: snapshot.access, fields };
  await history.load([key]);
  const resource = history.entityHistory(key);
  return { access: new ReplayAccessSource(snapshot, resource), resource, fields };
}

function isShareable(snapshot: ReadSnapshot, action: string, period: Period): boolean {
  const policies = snapshot.policiesWithin(period).filter((policy) => policy.action(action));
  // A policy that lacks the action may still answer unknown, and then does so for a share as well.
  if (policies.length === 0)
    return snapshot
      .policiesWithin(ALL_TIME)
      .some((policy) => policy.action(action) && policy.isShareable(action));
  const [only = false, other] = distinct(policies.map((policy) => policy.isShareable(action)));
  if (other === undefined) return only;
  throw invalidParameterError(
    'resource',
    'cannot be given for this period, whose policies differ on whether a share covers the action. Ask about the time of each',
  );
}

/** The shares in force at some time in the period, each with its whole interval. */
export async function findShares(
  snapshot: ReadSnapshot,
  spaceKey: EntityKey,
  period: Period,
): Promise<ShareItem[]> {
  const history = snapshot.history();
  await history.load([TENANT, spaceKey]);
  const space = history.entityHistory(spaceKey);
  const keys = resourcesOf(space);
  if (keys.length === 0) return [];
  await history.load(keys);
  const holderKeys = keys.flatMap((key) => [...history.entityHistory(key).grants.keys()]);
  await history.load(holderKeys, spaceKey);
  const kinds = new Map(
    (await snapshot.views.entities.findByKeys(holderKeys)).map(({ key, kind }) => [key, kind]),
  );
  const names = await snapshot.names([...keys, ...holderKeys]);

  return keys.flatMap((key) =>
    [...history.entityHistory(key).grants.keys()].flatMap((holder) =>
      computeShareSpans(
        history.entityHistory(TENANT),
        space,
        history.entityHistory(key),
        history.entityHistory(holder),
        ALL_TIME,
      )
        .filter(({ from, to }) => from < period.to && to > period.from)
        .map(({ from, to, value: roles }) => {
          const isUser = kinds.get(holder) === 'user';
          const lastAt = Math.min(to, period.to) - 1;
          return {
            resource: parseResourceId(names.id(key)),
            resourceName: names.label(key, lastAt),
            user: isUser ? names.id(holder) : null,
            group: isUser ? null : names.id(holder),
            name: names.label(holder, lastAt),
            roles,
            from: formatTime(from),
            to: formatEnd(to),
          };
        }),
    ),
  );
}
