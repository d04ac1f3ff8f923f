import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { messageOf } from '@whocould/domain';
import { CheckpointService } from '@whocould/evidence';
import { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';

const SIGNING_INTERVAL_MS = 60_000;

/** Signs every log that has grown, so that no entry stays unsigned for long. */
@Injectable()
export class SigningService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly signedSizes = new Map<string, number>();
  private timer: NodeJS.Timeout | undefined;
  private currentRun = Promise.resolve();

  constructor(
    @InjectLogger() private readonly logger: Logger,
    private readonly store: Store,
    private readonly checkpoints: CheckpointService,
  ) {}

  onApplicationBootstrap(): void {
    this.timer = setInterval(
      () => void (this.currentRun = this.currentRun.then(() => this.signAll())),
      SIGNING_INTERVAL_MS,
    );
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.timer);
    await this.currentRun;
  }

  private async signAll(): Promise<void> {
    const logFailure = (tenant?: string) => (error: unknown) =>
      this.logger.error({ tenant, cause: messageOf(error) }, 'no checkpoint could be signed');
    for (const { name, position } of (await this.store.log.heads().catch(logFailure())) ?? []) {
      if (this.signedSizes.get(name) === position) continue;
      await this.checkpoints
        .sign(name)
        .then(({ size }) => this.signedSizes.set(name, size), logFailure(name));
    }
  }
}
