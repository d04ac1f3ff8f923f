import { Inject, Injectable } from '@nestjs/common';
import {
  assertTenantName,
  didYouMean,
  LedgerError,
  nearMatches,
  type Position,
  quoted,
} from '@whocould/domain';
import { exportLog, Store } from '@whocould/storage';

export interface TenantsAnswer {
  readonly items: readonly { tenant: string; position: Position }[];
}

/** A tenant exists from its first event on. */
@Injectable()
export class Tenants {
  constructor(@Inject(Store) private readonly store: Pick<Store, 'log'>) {}

  async list(): Promise<TenantsAnswer> {
    const heads = await this.store.log.heads();
    return { items: heads.map(({ name, position }) => ({ tenant: name, position })) };
  }

  /** The whole log as it is now, one canonical entry a line. */
  async export(tenant: string): Promise<AsyncIterable<string>> {
    return exportLog(this.store.log, tenant, await this.headOf(tenant));
  }

  /** The end of the tenant's log. Throws for a tenant that has none. */
  async headOf(tenant: string): Promise<Position> {
    assertTenantName(tenant);
    const head = await this.store.log.head(tenant);
    if (head > 0) return head;
    const suggestions = nearMatches(
      tenant,
      (await this.list()).items.map((item) => item.tenant),
    );
    const message = `There is no tenant ${quoted(tenant)}.${didYouMean(suggestions)}`;
    throw new LedgerError('unknown-tenant', message, { suggestions });
  }
}
