import { isDeepStrictEqual } from 'node:util';
import {
  type EntityRef,
  type FactDraft,
  LedgerError,
  type Position,
  type Redactor,
} from '@whocould/domain';
import type { EventCatalog } from '@whocould/events';

type Renaming = Pick<Redactor, 'user' | 'subject' | 'identity'>;

const UNCHANGED: Renaming = { user: (id) => id, subject: (id) => id, identity: (each) => each };

/**
 * Throws unless the redacted event gives the same facts, with the person renamed. Decisions follow from
 * facts alone, so this is what keeps them the same at every instant and every position.
 */
export function assertSameMeaning(
  { event, redacted, position }: { event: unknown; redacted: unknown; position: Position },
  redactor: Redactor,
  catalog: EventCatalog,
): void {
  if (
    isDeepStrictEqual(meaningOf(event, redactor, catalog), meaningOf(redacted, UNCHANGED, catalog))
  )
    return;
  throw new LedgerError(
    'invalid-request',
    `Redacting the event at position ${position} would change what it means, so nothing was erased. ` +
      "The person's text stands there in a field that also names something else.",
  );
}

function meaningOf(event: unknown, renaming: Renaming, catalog: EventCatalog): unknown {
  const { type, time, notBefore, source, id, changes } = catalog.parser.parse(event);
  const facts = changes
    // An assignment's id is only compared with others, which are redacted alike.
    .flatMap((change) => catalog.factsOf({ ...change, assignment: undefined }, source))
    .map((fact) => renameFact(fact, renaming));
  const retracted = changes.flatMap(({ type, data }) =>
    type === 'event.retracted' ? renaming.identity({ source: data.source, id: data.id }) : [],
  );
  // A retraction's own id follows the event that it names.
  const identity = retracted.length > 0 ? undefined : renaming.identity({ source, id });
  return { identity, type, time, notBefore, facts, retracted };
}

function renameFact(fact: FactDraft, renaming: Renaming): FactDraft {
  const { attribute, item = '', value } = fact;
  const rename = (ref: EntityRef): EntityRef =>
    ref.kind === 'user' || ref.kind === 'subject'
      ? { ...ref, id: renaming[ref.kind](ref.id) }
      : ref;
  const renamed = {
    ...fact,
    entity: rename(fact.entity),
    target: fact.target && rename(fact.target),
  };
  // These two name a user without putting them on record.
  if (attribute === 'groups-doubted') return { ...renamed, item: renaming.user(item) };
  if (attribute === 'app-owner') return { ...renamed, value: value && renaming.user(value) };
  // A snapshot's value is a warning, which may name someone.
  return attribute === 'snapshot' ? { ...renamed, value: typeof value } : renamed;
}
