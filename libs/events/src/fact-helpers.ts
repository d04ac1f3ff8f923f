import {
  type AssignmentChange,
  encodeAssignment,
  type EntityRef,
  HELD,
  type LabelDraft,
  SHEET_BASIS,
  SHEET_SOURCE,
  type FactDraft,
} from '@whocould/domain';

/** Sets the expiry on the facts that grant something, and marks those that come from a spreadsheet. */
export function withExpiry(
  facts: FactDraft[],
  end: string | undefined,
  source?: string,
): FactDraft[] {
  if (end === undefined && source !== SHEET_SOURCE) return facts;
  const until = end === undefined ? undefined : Date.parse(end);
  const basis = source === SHEET_SOURCE ? SHEET_BASIS : undefined;
  return facts.map((fact) =>
    fact.value === HELD || fact.attribute === 'owner' ? { ...fact, until, basis } : fact,
  );
}

export function withAssignment(facts: FactDraft[], assignment: AssignmentChange): FactDraft[] {
  const item = encodeAssignment(assignment);
  return facts.map((fact) =>
    fact.attribute === 'roles-cleared' || fact.attribute === 'shares-cleared'
      ? { ...fact, item }
      : fact,
  );
}

/** An event that changes nothing else still puts its entity on record. */
export function factsOrMention(entity: EntityRef, facts: FactDraft[]): FactDraft[] {
  return facts.length > 0 ? facts : [{ entity, attribute: 'mention' }];
}

export function labelsFor(
  entity: EntityRef,
  data: { name?: string; email?: string },
): LabelDraft[] {
  return (['name', 'email'] as const).flatMap((field) => {
    const text = data[field];
    return text === undefined ? [] : [{ entity, field, text }];
  });
}
