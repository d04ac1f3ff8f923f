import { STAGE_LABELS, type UpgradeProgress } from '@whocould/projection';
import type { MigrationProgress } from '@whocould/storage';
import type { Logger } from 'pino';

const INTERVAL_MS = 5000;

/** Logs the start and end of each part of an upgrade, and its progress every few seconds between them. */
export class UpgradeLog {
  private loggedAt = 0;
  private stage: string | undefined;

  constructor(private readonly logger: Logger) {}

  noteMigration(progress: MigrationProgress): void {
    if (progress.done === progress.total) this.log(progress, 'migrated the store');
    else if (progress.done === 0 || this.isDue()) this.log(progress, 'migrating the store');
  }

  noteViews(progress: UpgradeProgress): void {
    this.stage =
      'percent' in progress
        ? `${STAGE_LABELS[progress.stage].toLowerCase()}: ${progress.percent}%`
        : undefined;
    if (progress.stage === 'finished') this.log(progress, 'upgraded the views');
    else if (progress.stage === 'started' || this.isDue())
      this.log(progress, 'upgrading the views');
  }

  noteFailure(): void {
    this.stage = undefined;
  }

  /** For `/readyz`, so it names no tenant. Only the instance that does the work knows the stage. */
  describe(): string {
    return `it is upgrading the views of an older release${this.stage ? ` (${this.stage})` : ''}`;
  }

  private isDue(): boolean {
    return performance.now() - this.loggedAt >= INTERVAL_MS;
  }

  private log(progress: MigrationProgress | UpgradeProgress, message: string): void {
    this.loggedAt = performance.now();
    this.logger.info(progress, message);
  }
}
