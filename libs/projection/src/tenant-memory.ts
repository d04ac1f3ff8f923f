import type { TenantViews } from '@whocould/storage';
import { DossierCache } from './dossier-cache';
import { EntityKeys } from './entity-keys';
import { StandingKeys } from './standing-keys';

/** What the projector keeps between batches. All of it can be read again from the views. */
export class TenantMemory {
  readonly entities = new EntityKeys();
  readonly dossiers = new DossierCache();
  readonly standings = new StandingKeys();

  /** Takes up the keys that were handed out without it. */
  async refresh(views: TenantViews): Promise<this> {
    this.entities.forgetNextKey();
    await this.standings.refresh(views.standings);
    return this;
  }

  /** In rough units of one fact. */
  get size(): number {
    return 1 + this.entities.size + this.dossiers.size + 4 * this.standings.size;
  }
}
