import { Injectable } from '@nestjs/common';
import { EventCatalog } from '@whocould/events';
import { IngestService } from '@whocould/ingest';
import {
  parseQuery,
  parseRetractQuery,
  type RawParameters,
  SnapshotService,
  type RetractionResponse,
  SIMULATE_SPEC,
  simulate,
  TenantsService,
} from '@whocould/queries';
import { Store } from '@whocould/storage';

/** Retracts an import or a range of events, and reports who gains and loses access as a result. */
@Injectable()
export class RetractionService {
  constructor(
    private readonly ingestor: IngestService,
    private readonly snapshots: SnapshotService,
    private readonly tenants: TenantsService,
    private readonly store: Store,
    private readonly catalog: EventCatalog,
  ) {}

  async run(tenant: string, raw: RawParameters, sender?: string): Promise<RetractionResponse> {
    const { target, reason, dryRun, limit } = parseRetractQuery(raw);
    const { log, clock } = this.store;
    const query = parseQuery(tenant, 'retract', SIMULATE_SPEC, { limit }, clock());
    await this.tenants.requireHead(tenant);
    const request = { target, reason, sender };
    const plan = await this.ingestor.planRetraction(tenant, request);
    const { items, next } = await this.snapshots.read(
      tenant,
      { atPosition: plan.head },
      (snapshot) => simulate(snapshot, query, plan.events, log, this.catalog),
    );
    const [done, { position, accepted }] = dryRun
      ? [plan, { position: plan.head, accepted: 0 }]
      : await this.ingestor.retract(tenant, request, plan);
    const hasShares = [...done.types.keys()].some((type) => type.includes('share.'));
    return {
      import: done.import?.id ?? null,
      dryRun,
      retracted: [...done.types.values()].reduce((sum, count) => sum + count, 0),
      types: Object.fromEntries(done.types),
      items,
      hasMore: next !== null,
      notes: [
        ...done.notes,
        ...(hasShares
          ? ['Shares are among the events. What they gave is not in the changes.']
          : []),
      ],
      heldBack: done.heldBack,
      earlier: position - accepted,
      position,
    };
  }
}
