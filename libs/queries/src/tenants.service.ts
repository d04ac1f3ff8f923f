import { Inject, Injectable } from '@nestjs/common';
import {
  assertTenantName,
  didYouMean,
  LedgerError,
  findSimilarNames,
  type Position,
  quote,
} from '@whocould/domain';
import { exportLog, Store } from '@whocould/storage';

export interface TenantsResponse {
  readonly items: readonly { tenant: string; position: Position }[];
}

/** A tenant exists from its first event on. */
@Injectable()
export class TenantsService {
  constructor(@Inject(Store) private readonly store: Pick<Store, 'log'>) {}

  async list(): Promise<TenantsResponse> {
    const heads = await this.store.log.heads();
    return { items: heads.map(({ name, position }) => ({ tenant: name, position })) };
  }

  /** The whole log as it is now, one canonical entry a line. */
  async export(tenant: string): Promise<AsyncIterable<string>> {
    return exportLog(this.store.log, tenant, await this.requireHead(tenant));
  }

  /** The end of the tenant's log. Throws for a tenant that has none. */
  async requireHead(tenant: string): Promise<Position> {
    assertTenantName(tenant);
    const head = await this.store.log.head(tenant);
    if (head > 0) return head;
    const suggestions = findSimilarNames(
      tenant,
      (await this.list()).items.map((item) => item.tenant),
    );
    const message = `There is no tenant ${quote(tenant)}.${didYouMean(suggestions)}`;
    throw new LedgerError('unknown-tenant', message, { suggestions });
  }
}
