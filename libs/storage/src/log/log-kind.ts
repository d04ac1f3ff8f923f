import { LedgerError } from '@whocould/domain';
import type { PropertyStore } from '../records/property-store';

export type LogKind = 'sql' | 'eventstore';

/** The `entries` table holds either the log or an index of EventStoreDB. This stops one being used as the other. */
export async function assertLogKind(
  properties: PropertyStore,
  kind: LogKind,
  where: string,
): Promise<void> {
  const stored =
    (await properties.get('log')) ?? (await properties.update('log', (value) => value ?? kind));
  if (stored === kind) return;
  const mismatch =
    kind === 'sql'
      ? 'belongs to a log in EventStoreDB. Set WHOCOULD_EVENTSTORE_URL.'
      : 'holds a log of its own. To move that to EventStoreDB, export it and import it into an empty store.';
  throw new LedgerError('invalid-settings', `${where} ${mismatch}`);
}
