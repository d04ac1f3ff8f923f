import type { TenantViews } from '@whocould/storage';
import { DossierCache } from './dossier-cache';
import { EntityKeys } from './entity-keys';
import { StandingKeys } from './standing-keys';

/** What the projector keeps between batches. All of it can be read again from the views. */
export class TenantMemory {
  readonly entities = new EntityKeys();
  readonly dossiers = new DossierCache();

  private constructor(readonly standings: StandingKeys) {}

  static async load(views: TenantViews): Promise<TenantMemory> {
    return new TenantMemory(await StandingKeys.load(views.standings));
  }

  /** In rough units of one fact. */
  get size(): number {
    return 1 + this.entities.size + this.dossiers.size + 4 * this.standings.size;
  }
}
