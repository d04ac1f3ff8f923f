import {
  chunksOf,
  createSpaceMention,
  distinct,
  ensureDefined,
  EntityHistory,
  type EntityKey,
  EVERYONE,
  type Fact,
  isEffectiveAt,
  linkedSubjectsOf,
  parentsOf,
  Person,
  type Position,
  TENANT,
  type TenantHistory,
} from '@whocould/domain';
import { resolveAdoptedPolicy } from '@whocould/policy';
import type { FactTable } from '@whocould/storage';
import type { EntityHistoryCache } from './entity-history-cache';

const ENTITIES_PER_QUERY = 500;

export interface HistoryLoadOptions {
  /** Must be up to date at the position being read. */
  readonly cache?: EntityHistoryCache;
  /** Set for a pass over many users. Their histories are not cached, as they would evict those in use. */
  readonly isFullScan?: boolean;
  /** Where only one space matters, a group's grants elsewhere need not be read. */
  readonly onlySpace?: EntityKey;
}

/** The entity histories that one task needs, as of one log position. */
export class LoadedHistory implements TenantHistory {
  readonly policyOf = resolveAdoptedPolicy;
  private readonly histories = new Map<EntityKey, EntityHistory>();

  constructor(
    private readonly facts: FactTable,
    private readonly position: Position,
    private readonly options: HistoryLoadOptions = {},
  ) {}

  get onlySpace(): EntityKey | undefined {
    return this.options.onlySpace;
  }

  entityHistory(key: EntityKey): EntityHistory {
    return ensureDefined(this.histories.get(key), 'a history that should have been loaded');
  }

  /** Loads the users with all that their profiles depend on. */
  async loadPeople(users: readonly EntityKey[]): Promise<Person[]> {
    await this.load([TENANT]);
    await this.load(users, undefined, this.options.isFullScan);
    const histories = users.map((user) => this.entityHistory(user));
    await this.loadGroups([EVERYONE, ...histories.flatMap(parentsOf)]);
    await this.loadSubjects(histories.flatMap(linkedSubjectsOf));
    return users.map((user) => new Person(this, user));
  }

  /** Loads the groups, and every group that they were ever in. */
  loadGroups(keys: readonly EntityKey[]): Promise<void> {
    return this.loadLinked(keys, parentsOf, this.options.onlySpace);
  }

  /** Loads the subjects, and every subject that they were renamed to or from. */
  loadSubjects(keys: readonly EntityKey[]): Promise<void> {
    return this.loadLinked(keys, linkedSubjectsOf);
  }

  async load(keys: Iterable<EntityKey>, onlySpace?: EntityKey, skipCache = false): Promise<void> {
    for (const chunk of chunksOf(this.takeCachedAndListMissing(keys), ENTITIES_PER_QUERY)) {
      this.buildHistories(chunk, await this.facts.findByEntities(chunk, this.position, onlySpace));
      if (!skipCache) this.cache(chunk);
    }
  }

  async loadSpaces(keys: Iterable<EntityKey>): Promise<void> {
    for (const chunk of chunksOf(this.takeCachedAndListMissing(keys), ENTITIES_PER_QUERY)) {
      const facts = await this.facts.findByEntities(chunk, this.position);
      for (const [space, moment] of await this.facts.findFirstReferences(chunk, this.position)) {
        facts.push(createSpaceMention(space, moment));
      }
      this.buildHistories(
        chunk,
        facts.sort((a, b) => a.position - b.position),
      );
      this.cache(chunk);
    }
  }

  /** Frees histories that will not be needed again. */
  release(keys: readonly EntityKey[]): void {
    for (const key of keys) this.histories.delete(key);
  }

  private async loadLinked(
    keys: readonly EntityKey[],
    linksOf: (entityHistory: EntityHistory) => EntityKey[],
    onlySpace?: EntityKey,
  ): Promise<void> {
    const seen = new Set<EntityKey>();
    for (let next = distinct(keys); next.length > 0;) {
      await this.load(next, onlySpace);
      for (const key of next) seen.add(key);
      next = distinct(next.flatMap((key) => linksOf(this.entityHistory(key)))).filter(
        (key) => !seen.has(key),
      );
    }
  }

  private takeCachedAndListMissing(keys: Iterable<EntityKey>): EntityKey[] {
    return distinct(keys).filter((key) => {
      if (this.histories.has(key)) return false;
      const cached = this.options.cache?.get(key);
      if (cached) this.histories.set(key, cached);
      return !cached;
    });
  }

  private buildHistories(keys: readonly EntityKey[], facts: readonly Fact[]): void {
    for (const key of keys) this.histories.set(key, new EntityHistory(key));
    for (const fact of facts) {
      const entityHistory = this.entityHistory(fact.entity);
      if (isEffectiveAt(fact, this.position)) entityHistory.add(fact);
      else (entityHistory.retracted ??= []).push(fact);
    }
  }

  private cache(keys: readonly EntityKey[]): void {
    for (const key of keys) this.options.cache?.set(this.entityHistory(key));
  }
}
