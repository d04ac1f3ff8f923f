import { Injectable } from '@nestjs/common';
import { EventCatalog } from '@whocould/events';
import { Ingestor } from '@whocould/ingest';
import {
  parseBySpec,
  parseRetractQuery,
  type RawParameters,
  Reader,
  type Retracted,
  SIMULATE,
  simulate,
  Tenants,
} from '@whocould/queries';
import { Store } from '@whocould/storage';

/** Takes back an import or some events, and says who gains and loses what by that. */
@Injectable()
export class Retractor {
  constructor(
    private readonly ingestor: Ingestor,
    private readonly reader: Reader,
    private readonly tenants: Tenants,
    private readonly store: Store,
    private readonly catalog: EventCatalog,
  ) {}

  async run(tenant: string, raw: RawParameters, sender?: string): Promise<Retracted> {
    const { target, reason, dryRun, limit } = parseRetractQuery(raw);
    const { log, clock } = this.store;
    const query = parseBySpec(tenant, 'retract', SIMULATE, { limit }, clock());
    await this.tenants.headOf(tenant);
    const order = { target, reason, sender };
    const plan = await this.ingestor.planRetraction(tenant, order);
    const events = plan.events.map((event) => JSON.stringify(event));
    const { items, next } = await this.reader.read(tenant, { atPosition: plan.head }, (reading) =>
      simulate(reading, query, events, log, this.catalog),
    );
    const [done, { position, accepted }] = dryRun
      ? [plan, { position: plan.head, accepted: 0 }]
      : await this.ingestor.retract(tenant, order, plan);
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
