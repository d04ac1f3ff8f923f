import type { Redactor } from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';

/** Gives erased users and subjects the ids that the redacted log has. They keep their keys, and so their feed. */
export async function renameErasedEntities(
  { entities }: TenantViews,
  redactor: Redactor | undefined,
): Promise<void> {
  for (const kind of ['user', 'subject'] as const) {
    for (const { key, id } of await entities.findByKind(kind)) {
      const redacted = redactor?.[kind](id) ?? id;
      if (redacted !== id) await entities.rename(key, redacted);
    }
  }
}
