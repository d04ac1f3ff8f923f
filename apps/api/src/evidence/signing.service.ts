import { Injectable, type OnApplicationBootstrap, type OnModuleDestroy } from '@nestjs/common';
import { messageOf } from '@whocould/domain';
import { Checkpoints } from '@whocould/evidence';
import { Store } from '@whocould/storage';
import type { Logger } from 'pino';
import { InjectLogger } from '../operations/logger';

const SIGNING_INTERVAL_MS = 60_000;

/** Signs every log that has grown, so that no entry stays unsigned for long. */
@Injectable()
export class SigningService implements OnApplicationBootstrap, OnModuleDestroy {
  private readonly signed = new Map<string, number>();
  private timer: NodeJS.Timeout | undefined;
  private round = Promise.resolve();

  constructor(
    @InjectLogger() private readonly logger: Logger,
    private readonly store: Store,
    private readonly checkpoints: Checkpoints,
  ) {}

  onApplicationBootstrap(): void {
    this.timer = setInterval(
      () => void (this.round = this.round.then(() => this.signAll())),
      SIGNING_INTERVAL_MS,
    );
  }

  async onModuleDestroy(): Promise<void> {
    clearInterval(this.timer);
    await this.round;
  }

  private async signAll(): Promise<void> {
    const report = (tenant?: string) => (error: unknown) =>
      this.logger.error({ tenant, cause: messageOf(error) }, 'no checkpoint could be signed');
    for (const { name, position } of (await this.store.log.heads().catch(report())) ?? []) {
      if (this.signed.get(name) === position) continue;
      await this.checkpoints
        .sign(name)
        .then(({ size }) => this.signed.set(name, size), report(name));
    }
  }
}
