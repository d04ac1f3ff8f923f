import {
  chunksOf,
  countsAt,
  distinct,
  Dossier,
  type EntityKey,
  EVERYONE,
  type Fact,
  type History,
  mentionOfSpace,
  parentsOf,
  Person,
  type Position,
  present,
  subjectsNextTo,
  TENANT,
} from '@whocould/domain';
import { adoptedPolicy } from '@whocould/policy';
import type { FactTable } from '@whocould/storage';
import type { DossierCache } from './dossier-cache';

const ENTITIES_PER_QUERY = 500;

export interface LoadOptions {
  /** Must be up to date at the position being read. */
  readonly cache?: DossierCache;
  /** For a pass over many users, whose dossiers would only push out those that are in use. */
  readonly isSweep?: boolean;
  /** Where only one space matters, a group's grants elsewhere need not be read. */
  readonly onlySpace?: EntityKey;
}

/** The dossiers that one piece of work needs, as they stood at a position. */
export class LoadedHistory implements History {
  readonly policyOf = adoptedPolicy;
  private readonly dossiers = new Map<EntityKey, Dossier>();

  constructor(
    private readonly facts: FactTable,
    private readonly position: Position,
    private readonly options: LoadOptions = {},
  ) {}

  dossier(key: EntityKey): Dossier {
    return present(this.dossiers.get(key), 'a dossier that should have been loaded');
  }

  /** Loads the users with all that their profiles depend on. */
  async people(users: readonly EntityKey[]): Promise<Person[]> {
    await this.load([TENANT]);
    await this.load(users, undefined, this.options.isSweep);
    const dossiers = users.map((user) => this.dossier(user));
    await this.loadGroups([EVERYONE, ...dossiers.flatMap(parentsOf)]);
    await this.loadSubjects(dossiers.flatMap(subjectsNextTo));
    return users.map((user) => new Person(this, user));
  }

  /** With every group that they were ever in. */
  loadGroups(keys: readonly EntityKey[]): Promise<void> {
    return this.loadLinked(keys, parentsOf, this.options.onlySpace);
  }

  /** With every subject that they were renamed to or from. */
  loadSubjects(keys: readonly EntityKey[]): Promise<void> {
    return this.loadLinked(keys, subjectsNextTo);
  }

  async load(keys: Iterable<EntityKey>, onlySpace?: EntityKey, inPassing = false): Promise<void> {
    for (const chunk of chunksOf(this.notYetHeld(keys), ENTITIES_PER_QUERY)) {
      this.file(chunk, await this.facts.about(chunk, this.position, onlySpace));
      if (!inPassing) this.cache(chunk);
    }
  }

  async loadSpaces(keys: Iterable<EntityKey>): Promise<void> {
    for (const chunk of chunksOf(this.notYetHeld(keys), ENTITIES_PER_QUERY)) {
      const facts = await this.facts.about(chunk, this.position);
      for (const [space, moment] of await this.facts.firstReferences(chunk, this.position)) {
        facts.push(mentionOfSpace(space, moment));
      }
      this.file(
        chunk,
        facts.sort((a, b) => a.position - b.position),
      );
      this.cache(chunk);
    }
  }

  /** Lets go of dossiers that will not be needed again. */
  release(keys: readonly EntityKey[]): void {
    for (const key of keys) this.dossiers.delete(key);
  }

  private async loadLinked(
    keys: readonly EntityKey[],
    linksOf: (dossier: Dossier) => EntityKey[],
    onlySpace?: EntityKey,
  ): Promise<void> {
    const seen = new Set<EntityKey>();
    for (let next = distinct(keys); next.length > 0;) {
      await this.load(next, onlySpace);
      for (const key of next) seen.add(key);
      next = distinct(next.flatMap((key) => linksOf(this.dossier(key)))).filter(
        (key) => !seen.has(key),
      );
    }
  }

  private notYetHeld(keys: Iterable<EntityKey>): EntityKey[] {
    return distinct(keys).filter((key) => {
      if (this.dossiers.has(key)) return false;
      const cached = this.options.cache?.get(key);
      if (cached) this.dossiers.set(key, cached);
      return !cached;
    });
  }

  private file(keys: readonly EntityKey[], facts: readonly Fact[]): void {
    for (const key of keys) this.dossiers.set(key, new Dossier(key));
    for (const fact of facts) {
      const dossier = this.dossier(fact.entity);
      if (countsAt(fact, this.position)) dossier.add(fact);
      else (dossier.retracted ??= []).push(fact);
    }
  }

  private cache(keys: readonly EntityKey[]): void {
    for (const key of keys) this.options.cache?.keep(this.dossier(key));
  }
}
