import { hash } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { formatTime, isJsonObject, LedgerError } from '@whocould/domain';
import { EventCatalog, type EventParser } from '@whocould/events';
import { IngestService, LIMITS, readJson, type InputItem, IngestStats } from '@whocould/ingest';
import {
  parseQuery,
  type RawParameters,
  SnapshotService,
  SIMULATE_SPEC,
  simulate,
  type SimulationResponse,
} from '@whocould/queries';
import { Store } from '@whocould/storage';

/** Shows what events would change, and stores nothing. */
@Injectable()
export class SimulationService {
  constructor(
    private readonly ingestor: IngestService,
    private readonly snapshots: SnapshotService,
    private readonly store: Store,
    private readonly catalog: EventCatalog,
  ) {}

  async run(tenant: string, raw: RawParameters, body: Uint8Array): Promise<SimulationResponse> {
    const query = parseQuery(
      tenant,
      `simulate ${hash('sha256', body)}`,
      SIMULATE_SPEC,
      raw,
      this.store.clock(),
    );
    const received: InputItem[][] = [];
    const stats: IngestStats = new IngestStats();
    for await (const items of readJson([body], LIMITS.bodyBytes))
      received.push(
        items.map((item) => withDefaultAttributes(item, formatTime(query.at), this.catalog.parser)),
      );
    const entries = (await this.ingestor.validate(tenant, received, stats)).flat();
    const [quarantined] = stats.setAside;
    if (quarantined)
      throw new LedgerError(
        'invalid-events',
        'An event cannot be understood, so nothing was simulated.',
        quarantined.error.details,
      );
    return this.snapshots.read(tenant, query.consistency, (snapshot) =>
      simulate(
        snapshot,
        query,
        entries.map(({ event }) => event),
        this.store.log,
        this.catalog,
      ),
    );
  }
}

/** Fills in the envelope, so that a simulated event needs only its type and its data. */
function withDefaultAttributes(item: InputItem, time: string, parser: EventParser): InputItem {
  const given = 'value' in item && !parser.translatorOf(item.value) ? item.value : undefined;
  if (!isJsonObject(given) || !('type' in given)) return item;
  const value = { specversion: '1.0', id: 'what-if', source: 'simulation', time, ...given };
  return { line: item.line, text: JSON.stringify(value), value };
}
