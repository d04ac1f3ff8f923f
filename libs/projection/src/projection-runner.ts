import { Injectable } from '@nestjs/common';
import { assertTenantName, LedgerError } from '@whocould/domain';
import { type AppendReceipt, Store } from '@whocould/storage';
import { serializeError } from './serialized-error';
import { assertViewsMatchLog } from './fingerprint';
import { ProjectorService, type RebuildResult } from './projector.service';
import { ViewWatcherService } from './view-watcher.service';

/** Decides where the projector runs: on the calling thread for a command, or in the background for a server. */
export abstract class ProjectionRunner {
  /** Returns once the tenant's views reflect all that its log holds now. */
  abstract catchUp(tenant: string): Promise<void>;
  abstract rebuild(tenant: string): Promise<RebuildResult>;
  abstract notifyOfAppend(tenant: string, receipt: AppendReceipt): void;
}

/** Projects on the calling thread, and only when asked to. */
@Injectable()
export class InlineProjectionRunner implements ProjectionRunner {
  constructor(
    private readonly store: Store,
    private readonly projector: ProjectorService,
    private readonly viewWatcher: ViewWatcherService,
  ) {}

  async catchUp(tenant: string): Promise<void> {
    assertTenantName(tenant);
    await assertViewsMatchLog(this.store, [tenant]);
    try {
      await this.projector.catchUp(tenant);
    } catch (error) {
      if (error instanceof LedgerError) throw error;
      this.viewWatcher.failures.record(tenant, serializeError(error));
      await this.viewWatcher.failures.assertReached(this.store, tenant);
    }
  }

  rebuild(tenant: string): Promise<RebuildResult> {
    return this.projector.rebuild(tenant);
  }

  notifyOfAppend(): void {
    // The next call of `catchUp` finds the new events in the log.
  }
}
