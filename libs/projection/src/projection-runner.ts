import { Injectable } from '@nestjs/common';
import { assertTenantName, LedgerError } from '@whocould/domain';
import { type Receipt, Store } from '@whocould/storage';
import { failureOf } from './failure';
import { assertViewsFollowLog } from './fingerprint';
import { Projector, type Rebuilt } from './projector';
import { ViewWatch } from './view-watch';

/** Decides where the projector runs: on the calling thread for a command, or in the background for a server. */
export abstract class ProjectionRunner {
  /** Returns once the tenant's views reflect all that its log holds now. */
  abstract catchUp(tenant: string): Promise<void>;
  abstract rebuild(tenant: string): Promise<Rebuilt>;
  abstract notifyOfAppend(tenant: string, receipt: Receipt): void;
}

/** Projects on the calling thread, and only when asked to. */
@Injectable()
export class InlineProjectionRunner implements ProjectionRunner {
  constructor(
    private readonly store: Store,
    private readonly projector: Projector,
    private readonly watch: ViewWatch,
  ) {}

  async catchUp(tenant: string): Promise<void> {
    assertTenantName(tenant);
    await assertViewsFollowLog(this.store, [tenant]);
    try {
      await this.projector.catchUp(tenant);
    } catch (error) {
      if (error instanceof LedgerError) throw error;
      this.watch.failures.record(tenant, failureOf(error));
      await this.watch.failures.assertReached(this.store, tenant);
    }
  }

  rebuild(tenant: string): Promise<Rebuilt> {
    return this.projector.rebuild(tenant);
  }

  notifyOfAppend(): void {
    // The next call of `catchUp` finds the new events in the log.
  }
}
