import {
  chunksOf,
  countsAt,
  type EntityRef,
  type Fact,
  getOrAdd,
  inOrder,
  isListed,
  NO_TARGET,
  type Statement,
} from '@whocould/domain';
import type { Change, EventCatalog } from '@whocould/events';
import type { TenantViews } from '@whocould/storage';

const ENTITIES_PER_READ = 500;

/** One thing that a row says, and what the ledger has on the same matter, in order and without what lists gave. */
export interface Compared<Draft> {
  readonly draft: Draft;
  readonly statement: Statement;
  /** The key of the statement's target, where the ledger has it. */
  readonly target: number | undefined;
  /** The facts of the same register. */
  readonly register: readonly Fact[];
  /** For a role: all facts about the holder in that space. Otherwise, all about the entity that have no target. */
  readonly related: readonly Fact[];
}

const refKey = ({ kind, id }: EntityRef): string => `${kind} ${id}`;

/** Only for statements whose entity is on record. Those about one entity keep their order. */
export async function* factsBehind<Draft extends { readonly change: Change }>(
  views: TenantViews,
  catalog: EventCatalog,
  drafts: readonly Draft[],
): AsyncGenerator<Compared<Draft>> {
  const byEntity = new Map<string, { draft: Draft; statement: Statement }[]>();
  for (const draft of drafts) {
    for (const statement of statementsIfSound(catalog, draft.change)) {
      if (statement.attribute !== 'mention')
        getOrAdd(byEntity, refKey(statement.entity), () => []).push({ draft, statement });
    }
  }
  const { position } = views.checkpoint;
  for (const chunk of chunksOf([...byEntity.values()], ENTITIES_PER_READ)) {
    const said = chunk.flat();
    const refs = new Map(
      said
        .flatMap(({ statement: { entity, target = entity } }) => [entity, target])
        .map((ref) => [refKey(ref), ref]),
    );
    const keys = new Map(
      (await views.entities.find([...refs.values()])).map((each) => [refKey(each), each.key]),
    );
    const entities = chunk.flatMap(([first]) =>
      first ? (keys.get(refKey(first.statement.entity)) ?? []) : [],
    );
    const byPlace = new Map<string, Fact[]>();
    for (const fact of (await views.facts.about(entities, position)).sort(inOrder)) {
      if (countsAt(fact, position) && !isListed(fact))
        getOrAdd(byPlace, placeOf(fact.entity, fact.attribute, fact.target), () => []).push(fact);
    }
    for (const { draft, statement } of said) {
      const { attribute, item = '' } = statement;
      const entity = keys.get(refKey(statement.entity));
      const target = statement.target ? keys.get(refKey(statement.target)) : NO_TARGET;
      if (entity === undefined) continue;
      const related = byPlace.get(placeOf(entity, attribute, target)) ?? [];
      const register = related.filter((fact) => fact.attribute === attribute && fact.item === item);
      yield { draft, statement, target, register, related };
    }
  }
}

/** A space has one register for its owner, whoever that is. */
function placeOf(entity: number, attribute: string, target: number | undefined): string {
  return `${entity} ${attribute === 'owner' ? NO_TARGET : (target ?? '')}`;
}

/** A row that lacks a field is refused later, by validation, which names the field. */
function statementsIfSound(catalog: EventCatalog, change: Change): Statement[] {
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
