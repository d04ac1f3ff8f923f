import {
  type App,
  didYouMean,
  distinct,
  type EntityKey,
  findSimilarNames,
  foldCase,
  invalidParameterError,
  isEffectiveAt,
  LedgerError,
  parseResourceId,
  type Period,
  quote,
  resourcesOf,
} from '@whocould/domain';
import { loadApps } from './apps';
import type { ReadSnapshot } from './read-snapshot';

export interface FoundResource {
  readonly id: string;
  readonly name: string | null;
  readonly app: App | undefined;
}

interface Candidate extends FoundResource {
  readonly allNames: readonly string[];
}

/** Finds an app, or a resource that was shared in the space, by its id or by a name that it has had. */
export async function findResource(
  snapshot: ReadSnapshot,
  text: string,
  space: EntityKey | undefined,
  period: Period,
): Promise<FoundResource | undefined> {
  const candidates = await loadCandidates(snapshot, text, space, period);
  const isText = (name: string | null): boolean =>
    name !== null && foldCase(name) === foldCase(text);
  const spaceId = space === undefined ? undefined : (await snapshot.names([space])).id(space);
  const wasThere = ({ app }: Candidate): boolean =>
    app?.locationsWithin(period).some(({ value }) => value === (spaceId ?? value)) ?? true;
  const named = candidates.filter(({ allNames }) => allNames.some(isText));
  const matches =
    [
      candidates.filter(({ id }) => id === text),
      named.filter((each) => wasThere(each) && isText(each.name)),
      named.filter(wasThere),
      named.filter(({ app }) => spaceId === undefined || app?.wasEverIn(spaceId)),
    ].find((each) => each.length > 0) ?? [];
  if (matches.length < 2) return matches[0];
  throw new LedgerError(
    'ambiguous-name',
    `${quote(text)} could be any of ${matches.length} resources. Name one by its id${space === undefined ? ', or give its space' : ''}.`,
    { candidates: matches.map(({ id, name }) => ({ id, name })) },
  );
}

export async function unknownAppError(snapshot: ReadSnapshot, text: string): Promise<LedgerError> {
  const names = (await snapshot.views.labels.findByKind('app')).map((label) => label.text);
  const hint = didYouMean(findSimilarNames(text, new Set(names)));
  return invalidParameterError(
    'space',
    `is required, since no app on record has the id or name ${quote(text)}.${hint}`,
  );
}

async function loadCandidates(
  snapshot: ReadSnapshot,
  text: string,
  space: EntityKey | undefined,
  period: Period,
): Promise<Candidate[]> {
  const history = snapshot.history();
  if (space !== undefined) await history.load([space]);
  const shared = space === undefined ? [] : resourcesOf(history.entityHistory(space));
  const sharedNames = await snapshot.names(shared);
  const sharedKeys = new Map(shared.map((key) => [parseResourceId(sharedNames.id(key)), key]));
  const labelled = (await snapshot.views.labels.findByText('app', [text])).filter((label) =>
    isEffectiveAt(label, snapshot.position),
  );
  const ids = distinct([text, ...labelled.map(({ id }) => id), ...sharedKeys.keys()]);
  const apps = await loadApps(snapshot, ids);
  const names = await snapshot.names([
    ...shared,
    ...[...apps.values()].map((app) => app.history.key),
  ]);
  return ids.flatMap((id) => {
    const app = apps.get(id);
    const keys = [app?.history.key, sharedKeys.get(id)].filter((key) => key !== undefined);
    if (keys.length === 0) return [];
    const name = keys.map((key) => names.label(key, period.to - 1)).find(Boolean) ?? null;
    return { id, app, name, allNames: keys.flatMap((key) => names.allNames(key)) };
  });
}
