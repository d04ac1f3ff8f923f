import type { TenantViews } from '@whocould/storage';
import { EntityHistoryCache } from './entity-history-cache';
import { EntityKeyRegistry } from './entity-key-registry';
import { RoleMarks } from './role-marks';
import { StandingKeyRegistry } from './standing-key-registry';

/** What the projector keeps between batches. All of it can be read again from the views. */
export class ProjectionCache {
  readonly entities = new EntityKeyRegistry();
  readonly histories = new EntityHistoryCache();
  readonly roleMarks = new RoleMarks();
  readonly standings = new StandingKeyRegistry();

  /** Picks up the keys that other projectors have assigned in the meantime. */
  async refresh(views: TenantViews): Promise<this> {
    this.entities.resetNextKey();
    await this.standings.refresh(views.standings);
    return this;
  }

  /** In rough units of one fact. */
  get size(): number {
    return (
      1 + this.entities.size + this.histories.size + this.roleMarks.size + 4 * this.standings.size
    );
  }
}
