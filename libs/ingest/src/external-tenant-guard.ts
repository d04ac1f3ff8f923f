import { Injectable } from '@nestjs/common';
import { chunksOf, identityKey, type JsonObject, LedgerError, quote } from '@whocould/domain';
import type { EventTranslator } from '@whocould/events';
import { type EventLocation, type IdentityIndex, Store } from '@whocould/storage';
import { logRetractionFinder } from './retraction/retraction-events';

const EVENTS_PER_SAMPLE = 50;

/** A tenant of another system, by that system's own id. */
export interface ExternalTenant {
  readonly translator: Pick<EventTranslator, 'system' | 'sources' | 'tenantOf'>;
  readonly id: string;
}

/** Throws if the ledger's tenant holds, or this check has already passed, another tenant of that system. */
export type ExternalTenantCheck = (
  tenant: string,
  given: ExternalTenant | undefined,
) => Promise<void>;

/** Keeps two tenants of another system out of one tenant of the ledger. It only reads, and takes no lock. */
@Injectable()
export class ExternalTenantGuard {
  constructor(private readonly store: Store) {}

  /** Makes the check for one delivery. */
  createCheck(): ExternalTenantCheck {
    const known = new Map<string, string>();
    return async (tenant, given) => {
      if (!given) return;
      const { translator, id } = given;
      const key = `${translator.system} ${tenant}`;
      const held = known.get(key) ?? (await this.findStored(tenant, translator)) ?? id;
      known.set(key, held);
      if (held === id) return;
      const message = `is the ${translator.system} tenant ${quote(id)}, but ${quote(tenant)} holds ${quote(held)}`;
      throw new LedgerError(
        'invalid-events',
        `This input ${message}. Give each ${translator.system} tenant a tenant of its own.`,
        { errors: [{ field: 'tenantid', message }] },
      );
    };
  }

  /** The log is the record of which tenant is held, so retracting a wrong import frees the tenant again. */
  private async findStored(
    tenant: string,
    translator: ExternalTenant['translator'],
  ): Promise<string | undefined> {
    const index = await this.store.log.identities(tenant);
    for (const source of translator.sources) {
      let events = await index.findBySource(source, EVENTS_PER_SAMPLE);
      let id = await this.findAmong(tenant, translator, index, events);
      if (id === undefined && events.length === EVENTS_PER_SAMPLE) {
        events = (await index.findBySource(source)).sort((a, b) => b.position - a.position);
        id = await this.findAmong(tenant, translator, index, events);
      }
      if (id !== undefined) return id;
    }
    return undefined;
  }

  /** Reads the first few events that are not retracted. */
  private async findAmong(
    tenant: string,
    translator: ExternalTenant['translator'],
    index: IdentityIndex,
    events: readonly EventLocation[],
  ): Promise<string | undefined> {
    let read = 0;
    for (const chunk of chunksOf(events, EVENTS_PER_SAMPLE)) {
      const retracted = await logRetractionFinder(index)(chunk);
      const live = chunk.filter((each) => !retracted.has(identityKey(each)));
      const positions = live.map(({ position }) => position);
      for (const { event } of await this.store.log.pick(tenant, positions)) {
        const id = translator.tenantOf(JSON.parse(event) as JsonObject);
        if (id !== undefined) return id;
      }
      if ((read += live.length) >= EVENTS_PER_SAMPLE) break;
    }
    return undefined;
  }
}
