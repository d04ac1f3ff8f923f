import { type EntityKey, type EntityKind, RetractionImpact } from '@whocould/domain';

/** What the events of a batch are about. The first half of the batch gathers it for the second. */
export class BatchChanges {
  /** The entities that the new facts are about. */
  readonly touched = new Map<EntityKey, EntityKind>();
  readonly retracted = new RetractionImpact();
}
