import { setImmediate } from 'node:timers/promises';
import { chunksOf, type EntityKey, findNearest, getOrAdd, type Position } from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';
import { NAMED_KINDS, type NamedKind } from './named-kinds';

const ENTITIES_PER_READ = 1000;
const NAMES_PER_TURN = 2000;
/** Suggestions come from this many of a tenant's first entities. */
const MAX_ENTITIES = 200_000;
const MAX_COMPARISONS_PER_SECOND = 300_000;
/** A tenant with more entities than one read keeps its names for this long, even if events arrive. */
const KEEP_MS = 30_000;

interface Name {
  readonly key: EntityKey;
  readonly text: string;
}

type Names = ReadonlyMap<string, readonly Name[]>;

/** Finds near matches among one tenant's ids, names and emails, at a bounded cost however often it is asked. */
export class NameSuggester {
  private loaded: { position: Position; until: number; names: Promise<Names> } | undefined;
  private budget = { until: 0, left: 0 };
  size = 0;

  /** Closest first. Undefined if this second's share of work is used up. */
  async suggest(
    views: TenantViews,
    kind: NamedKind,
    text: string,
  ): Promise<EntityKey[] | undefined> {
    const names = (await this.names(views)).get(kind) ?? [];
    const now = performance.now();
    if (now >= this.budget.until)
      this.budget = { until: now + 1000, left: MAX_COMPARISONS_PER_SECOND };
    if (this.budget.left <= 0) return undefined;
    this.budget.left -= names.length;
    let nearest: Name[] = [];
    for (const chunk of chunksOf(names, NAMES_PER_TURN)) {
      nearest = findNearest(text, [...nearest, ...chunk], (name) => name.text);
      if (names.length > NAMES_PER_TURN) await setImmediate();
    }
    return nearest.map(({ key }) => key);
  }

  private names(views: TenantViews): Promise<Names> {
    const { position } = views.offset;
    const { loaded } = this;
    if (loaded && (loaded.position >= position || performance.now() < loaded.until))
      return loaded.names;
    const entry = {
      position,
      until: Infinity,
      names: loadNames(views).then(
        ({ names, isLarge }) => {
          entry.until = isLarge ? performance.now() + KEEP_MS : 0;
          this.size = [...names.values()].reduce((sum, { length }) => sum + length, 0);
          return names;
        },
        (error: unknown) => {
          this.loaded = undefined;
          throw error;
        },
      ),
    };
    this.loaded = entry;
    return entry.names;
  }
}

async function loadNames({
  entities,
  labels,
}: TenantViews): Promise<{ names: Names; isLarge: boolean }> {
  const end = Math.min(await entities.nextKey(), MAX_ENTITIES);
  const names = new Map<string, Name[]>();
  for (let from = 0; from < end; from += ENTITIES_PER_READ) {
    if (from > 0) await setImmediate();
    const all = await entities.findInRange(from, from + ENTITIES_PER_READ);
    const named = all.filter(({ kind }) => NAMED_KINDS.some((each) => each === kind));
    const lists = new Map(named.map(({ key, kind }) => [key, getOrAdd(names, kind, () => [])]));
    for (const { key, id } of named) lists.get(key)?.push({ key, text: id });
    for (const { entity, text } of await labels.findByEntities([...lists.keys()]))
      lists.get(entity)?.push({ key: entity, text });
  }
  return { names, isLarge: end > ENTITIES_PER_READ };
}
