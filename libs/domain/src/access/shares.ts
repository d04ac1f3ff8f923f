import { lastMomentAt, type EntityKey, laterFact } from '../facts/fact';
import type { EntityHistory } from '../history/entity-history';
import type { Period } from '../time';
import type { Span } from './spans';
import { buildSpans, collectChangeTimes } from './timeline';

/** The roles with which a resource is shared with one holder, within the period. */
export function computeShareSpans(
  tenant: EntityHistory,
  space: EntityHistory,
  resource: EntityHistory,
  holder: EntityHistory,
  period: Period,
): Span<string[]>[] {
  const shares = resource.grants.get(holder.key);
  if (!shares) return [];
  const registers = shares.collectRegisters([
    space.register('deleted'),
    holder.register('deleted'),
  ]);
  const spans = buildSpans(collectChangeTimes(registers, period), period, (time) => {
    const moment = lastMomentAt(time);
    const ending = laterFact(space.lastDeletion(moment), holder.lastDeletion(moment));
    // The roles are joined into a string so that equal sets compare equal and their spans merge.
    return (
      [...shares.items]
        .filter((role) => shares.heldAt(role, moment, ending, tenant))
        .sort()
        .join('\0') || undefined
    );
  });
  return spans.map((span) => ({ ...span, value: span.value.split('\0') }));
}

export function resourcesOf(space: EntityHistory): EntityKey[] {
  return [...(space.ownedKeys ?? [])];
}
