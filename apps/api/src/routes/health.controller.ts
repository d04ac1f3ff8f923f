import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { LedgerError } from '@whocould/domain';
import { Store } from '@whocould/storage';
import { NeedsNoKey } from '../access/key.guard';
import { Described, withoutParameters } from '../docs/describe';
import { ProjectionService } from '../projection.service';

@ApiTags('Health')
@NeedsNoKey()
@Controller()
export class HealthController {
  constructor(
    private readonly store: Store,
    private readonly projection: ProjectionService,
  ) {}

  @Get('healthz')
  @Described(withoutParameters('Whether the process is alive'), 'Health')
  alive(): { status: string } {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Described(withoutParameters('Whether the store and the projector work'), 'Health')
  async ready(): Promise<{ status: string }> {
    await Promise.all([this.store.log.heads(), this.store.views.positions()]);
    if (!this.projection.isHealthy)
      throw new LedgerError('views-behind', 'The projector is failing.');
    return { status: 'ok' };
  }
}
