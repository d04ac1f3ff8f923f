import { formatCount, quote } from '@whocould/domain';
import { STAGE_LABELS, type UpgradeProgress } from '@whocould/projection';
import type { MigrationProgress } from '@whocould/storage';
import { progress } from './progress';

export function showMigration({ part, from, to, done, total }: MigrationProgress): void {
  if (done === 0) progress.announce(`Migrating the store's ${part} from format ${from} to ${to}.`);
  else if (done < total) progress.show(`Migrating: step ${done + 1} of ${total}`);
  else progress.clear();
}

export function showUpgrade(upgrade: UpgradeProgress): void {
  const views = `the views of ${quote(upgrade.tenant)}`;
  if (upgrade.stage === 'started')
    progress.announce(`Upgrading ${views}, from ${formatCount(upgrade.events, 'event')}.`);
  else if (upgrade.stage === 'finished')
    progress.announce(`Upgraded ${views} in ${upgrade.seconds} s.`);
  else progress.show(`${STAGE_LABELS[upgrade.stage]}: ${upgrade.percent}%`);
}
