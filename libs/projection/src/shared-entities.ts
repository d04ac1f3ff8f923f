import {
  ALL_TIME,
  ChangeImpact,
  chunksOf,
  computeSpaceTypeSpans,
  findMarks,
  type Position,
} from '@whocould/domain';
import { assessImpact } from './assess-impact';
import type { BatchChanges } from './batch-changes';
import type { CandidateFinder } from './candidate-finder';
import type { LoadedHistory } from './loaded-history';
import type { TraitWriter } from './trait-writer';

const SPACES_PER_CHUNK = 2000;

/** Updates the traits and marks of spaces, groups and subjects. Returns the impact, which needs the same histories. */
export async function updateSharedEntities(
  since: Position,
  { touched, retracted }: BatchChanges,
  candidates: CandidateFinder,
  newHistory: () => LoadedHistory,
  traits: TraitWriter,
): Promise<ChangeImpact> {
  // A retraction that bears on admins may have changed when any space was first mentioned.
  const recountsSpaces = retracted.affectedUsers.admins;
  const impact = new ChangeImpact(since);
  await assessImpact(impact, touched, newHistory, (history, kind) => {
    traits.mark(history.key, findMarks(history, false, since));
    const period = kind === 'space' && !recountsSpaces && impact.affectedPeriodOfSpace(history.key);
    if (period)
      traits.overwrite(history.key, 'type', period, computeSpaceTypeSpans(history, period));
  });
  for (const keys of chunksOf(recountsSpaces ? await candidates.spaces() : [], SPACES_PER_CHUNK)) {
    const history = newHistory();
    await history.loadSpaces(keys);
    for (const key of keys) {
      const spans = computeSpaceTypeSpans(history.entityHistory(key), ALL_TIME);
      traits.overwrite(key, 'type', ALL_TIME, spans);
    }
  }
  return impact;
}
