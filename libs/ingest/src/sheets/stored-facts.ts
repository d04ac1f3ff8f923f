import {
  chunksOf,
  isEffectiveAt,
  type EntityRef,
  type Fact,
  getOrAdd,
  compareMoments,
  isFromList,
  NO_TARGET,
  type FactDraft,
} from '@whocould/domain';
import type { EventChange, EventCatalog } from '@whocould/events';
import type { TenantViews } from '@whocould/storage';

const ENTITIES_PER_READ = 500;

/** One statement from a row, with the stored facts on the same topic, in order. Facts from lists are left out. */
export interface StatementWithFacts<Draft> {
  readonly draft: Draft;
  readonly statement: FactDraft;
  /** The key of the statement's target, where the ledger has it. */
  readonly target: number | undefined;
  /** The facts of the same register. */
  readonly register: readonly Fact[];
  /** For a role: all facts about the holder in that space. Otherwise, all about the entity that have no target. */
  readonly related: readonly Fact[];
}

const refKey = ({ kind, id }: EntityRef): string => `${kind} ${id}`;

/** Skips statements whose entity is not on record. Statements about one entity keep their order. */
export async function* loadRelatedFacts<Draft extends { readonly change: EventChange }>(
  views: TenantViews,
  catalog: EventCatalog,
  drafts: readonly Draft[],
): AsyncGenerator<StatementWithFacts<Draft>> {
  const byEntity = new Map<string, { draft: Draft; statement: FactDraft }[]>();
  for (const draft of drafts) {
    for (const statement of tryStatementsOf(catalog, draft.change)) {
      if (statement.attribute !== 'mention')
        getOrAdd(byEntity, refKey(statement.entity), () => []).push({ draft, statement });
    }
  }
  const { position } = views.offset;
  for (const chunk of chunksOf([...byEntity.values()], ENTITIES_PER_READ)) {
    const statements = chunk.flat();
    const refs = new Map(
      statements
        .flatMap(({ statement: { entity, target = entity } }) => [entity, target])
        .map((ref) => [refKey(ref), ref]),
    );
    const keys = new Map(
      (await views.entities.find([...refs.values()])).map((each) => [refKey(each), each.key]),
    );
    const entities = chunk.flatMap(([first]) =>
      first ? (keys.get(refKey(first.statement.entity)) ?? []) : [],
    );
    const factsByKey = new Map<string, Fact[]>();
    for (const fact of (await views.facts.findByEntities(entities, position)).sort(
      compareMoments,
    )) {
      if (isEffectiveAt(fact, position) && !isFromList(fact))
        getOrAdd(factsByKey, factGroupKey(fact.entity, fact.attribute, fact.target), () => []).push(
          fact,
        );
    }
    for (const { draft, statement } of statements) {
      const { attribute, item = '' } = statement;
      const entity = keys.get(refKey(statement.entity));
      const target = statement.target ? keys.get(refKey(statement.target)) : NO_TARGET;
      if (entity === undefined) continue;
      const related = factsByKey.get(factGroupKey(entity, attribute, target)) ?? [];
      const register = related.filter((fact) => fact.attribute === attribute && fact.item === item);
      yield { draft, statement, target, register, related };
    }
  }
}

/** A space has one register for its owner, whoever that is. */
function factGroupKey(entity: number, attribute: string, target: number | undefined): string {
  return `${entity} ${attribute === 'owner' ? NO_TARGET : (target ?? '')}`;
}

/** A row that lacks a field is refused later, by validation, which names the field. */
export function tryStatementsOf(catalog: EventCatalog, change: EventChange): FactDraft[] {
  try {
    return catalog
      .factsOf(change)
      .filter(
        ({ entity, target = entity }) =>
          typeof entity.id === 'string' && typeof target.id === 'string',
      );
  } catch {
    return [];
  }
}
