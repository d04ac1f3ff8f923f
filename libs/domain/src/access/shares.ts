import { endOf, type EntityKey, later } from '../facts/fact';
import type { Dossier } from '../history/dossier';
import type { Period } from '../time';
import type { Span } from './spans';
import { sample, turningPoints } from './timeline';

/** The roles with which a resource is shared with one holder, within the period. */
export function sharesOf(
  tenant: Dossier,
  space: Dossier,
  resource: Dossier,
  holder: Dossier,
  period: Period,
): Span<string[]>[] {
  const shares = resource.grants.get(holder.key);
  if (!shares) return [];
  const registers = shares.collectRegisters([
    space.register('deleted'),
    holder.register('deleted'),
  ]);
  const spans = sample(turningPoints(registers, period), period, (time) => {
    const moment = endOf(time);
    const ending = later(space.lastDeletion(moment), holder.lastDeletion(moment));
    // As one string, equal sets of roles join into one span.
    return (
      [...shares.items]
        .filter((role) => shares.heldAt(role, moment, ending, tenant))
        .sort()
        .join('\0') || undefined
    );
  });
  return spans.map((span) => ({ ...span, value: span.value.split('\0') }));
}

export function resourcesOf(space: Dossier): EntityKey[] {
  return [...(space.belongings ?? [])];
}
