import {
  type EntityRef,
  HELD,
  type LabelStatement,
  SHEET_BASIS,
  SHEET_SOURCE,
  type Statement,
} from '@whocould/domain';

/** Gives the grants among the facts their end, and marks those that come from a spreadsheet. */
export function withEnd(facts: Statement[], end: string | undefined, source?: string): Statement[] {
  if (end === undefined && source !== SHEET_SOURCE) return facts;
  const until = end === undefined ? undefined : Date.parse(end);
  const basis = source === SHEET_SOURCE ? SHEET_BASIS : undefined;
  return facts.map((fact) =>
    fact.value === HELD || fact.attribute === 'owner' ? { ...fact, until, basis } : fact,
  );
}

/** An event that changes nothing else still puts its entity on record. */
export function orMention(entity: EntityRef, facts: Statement[]): Statement[] {
  return facts.length > 0 ? facts : [{ entity, attribute: 'mention' }];
}

export function labelsFor(
  entity: EntityRef,
  data: { name?: string; email?: string },
): LabelStatement[] {
  return (['name', 'email'] as const).flatMap((field) => {
    const text = data[field];
    return text === undefined ? [] : [{ entity, field, text }];
  });
}
