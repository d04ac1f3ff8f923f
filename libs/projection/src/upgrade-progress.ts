import { type Position, PROJECTOR_VERSION } from '@whocould/domain';
import type { Store } from '@whocould/storage';
import type { ProjectorOptions } from './projector.service';

export const STAGE_LABELS = { events: 'Reading the log', users: 'Working out access' } as const;

/** How far the projector has come in replacing the views that an older release left. */
export type UpgradeProgress = { readonly tenant: string } & (
  | { readonly stage: 'started'; readonly events: Position }
  | { readonly stage: keyof typeof STAGE_LABELS; readonly percent: number }
  | { readonly stage: 'finished'; readonly seconds: number }
);

/**
 * Options with which a projector reports its upgrades, and passes the progress of other batches to `otherwise`.
 * A process writes views through one connection, so its batches never overlap.
 */
export function reportUpgrades(
  report: (progress: UpgradeProgress) => void,
  otherwise?: ProjectorOptions['onProgress'],
): ProjectorOptions {
  let current: { tenant: string; beganAt: number } | undefined;
  return {
    onBegin(tenant, { projector, position }) {
      current = projector < PROJECTOR_VERSION ? { tenant, beganAt: performance.now() } : undefined;
      if (current) report({ tenant, stage: 'started', events: position });
    },
    onProgress(stage, done, total) {
      if (!current) otherwise?.(stage, done, total);
      else report({ tenant: current.tenant, stage, percent: Math.floor((100 * done) / total) });
    },
    onCommit() {
      if (!current) return;
      const seconds = Math.round((performance.now() - current.beganAt) / 100) / 10;
      report({ tenant: current.tenant, stage: 'finished', seconds });
      current = undefined;
    },
  };
}

/** The tenants whose views still wait for an upgrade. */
export async function findOutdatedTenants({ views }: Pick<Store, 'views'>): Promise<string[]> {
  return (await views.positions()).flatMap(({ name, projector }) =>
    projector < PROJECTOR_VERSION ? name : [],
  );
}
