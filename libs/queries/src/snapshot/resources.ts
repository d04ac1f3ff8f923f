import {
  ALL_TIME,
  badParameter,
  distinct,
  type Dossier,
  type EntityKey,
  folded,
  formatEnd,
  formatTime,
  LedgerError,
  type Period,
  quoted,
  resourceIdIn,
  resourcesOf,
  sharesOf,
  TENANT,
} from '@whocould/domain';
import type { ResourceFields, ShareItem } from '../responses/shared-schemas';
import type { AccessSource } from './access-source';
import type { Reading } from './reading';
import { ReplaySource } from './replay-source';

/** What a question is about: a space, or one resource in it. */
export interface Scope {
  readonly access: AccessSource;
  /** Set where its shares can bear on the action. */
  readonly resource?: Dossier;
  readonly fields: ResourceFields;
}

/** The ledger knows only the resources that were shared. For any other, membership alone decides. */
export async function scopeOf(
  reading: Reading,
  space: EntityKey,
  { resource: text, action }: { resource?: string; action: string },
  period: Period,
): Promise<Scope> {
  if (text === undefined) return { access: reading.access, fields: {} };
  const history = reading.history();
  await history.load([space]);
  const keys = resourcesOf(history.dossier(space));
  const names = await reading.names(keys);
  const idOf = (key: EntityKey): string => resourceIdIn(names.id(key));
  const at = period.to - 1;
  const isText = (name: string | null): boolean => name !== null && folded(name) === folded(text);
  const [key, ...others] =
    [
      keys.filter((each) => idOf(each) === text),
      keys.filter((each) => isText(names.label(each, at))),
      keys.filter((each) => names.allNames(each).some(isText)),
    ].find((matches) => matches.length > 0) ?? [];
  if (key === undefined)
    return {
      access: reading.access,
      fields: { resource: text, resourceName: null, resourceOnRecord: false },
    };
  if (others.length > 0) {
    const candidates = [key, ...others].map((each) => ({
      id: idOf(each),
      name: names.label(each, at),
    }));
    throw new LedgerError(
      'ambiguous-name',
      `${quoted(text)} could be any of ${candidates.length} resources. Name one by its id.`,
      { candidates },
    );
  }

  const fields = {
    resource: idOf(key),
    resourceName: names.label(key, at),
    resourceOnRecord: true,
  };
  if (!isShareable(reading, action, period)) return { access: reading.access, fields };
  await history.load([key]);
  const resource = history.dossier(key);
  return { access: new ReplaySource(reading, resource), resource, fields };
}

function isShareable(reading: Reading, action: string, period: Period): boolean {
  const policies = reading.policiesWithin(period).filter((policy) => policy.action(action));
  // A policy that lacks the action may still answer unknown, and then does so for a share as well.
  if (policies.length === 0)
    return reading
      .policiesWithin(ALL_TIME)
      .some((policy) => policy.action(action) && policy.isShareable(action));
  const [only = false, other] = distinct(policies.map((policy) => policy.isShareable(action)));
  if (other === undefined) return only;
  throw badParameter(
    'resource',
    'cannot be given for this period, whose policies differ on whether a share covers the action. Ask about the time of each',
  );
}

/** The shares in force at some time in the period, each with its whole interval. */
export async function sharesIn(
  reading: Reading,
  spaceKey: EntityKey,
  period: Period,
): Promise<ShareItem[]> {
  const history = reading.history();
  await history.load([TENANT, spaceKey]);
  const space = history.dossier(spaceKey);
  const keys = resourcesOf(space);
  if (keys.length === 0) return [];
  await history.load(keys);
  const holderKeys = keys.flatMap((key) => [...history.dossier(key).grants.keys()]);
  await history.load(holderKeys, spaceKey);
  const kinds = new Map(
    (await reading.views.entities.withKeys(holderKeys)).map(({ key, kind }) => [key, kind]),
  );
  const names = await reading.names([...keys, ...holderKeys]);

  return keys.flatMap((key) =>
    [...history.dossier(key).grants.keys()].flatMap((holder) =>
      sharesOf(
        history.dossier(TENANT),
        space,
        history.dossier(key),
        history.dossier(holder),
        ALL_TIME,
      )
        .filter(({ from, to }) => from < period.to && to > period.from)
        .map(({ from, to, value: roles }) => {
          const [isUser, lastAt] = [kinds.get(holder) === 'user', Math.min(to, period.to) - 1];
          return {
            resource: resourceIdIn(names.id(key)),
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
