import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { RequireAccess } from '../auth/require-access.decorator';
import { ApiJsonRoute, specWithoutParameters } from '../docs/route.decorators';
import { ReadinessService } from './readiness.service';

@ApiTags('Operations')
@Controller()
export class HealthController {
  constructor(private readonly readiness: ReadinessService) {}

  @Get('healthz')
  @RequireAccess('no-key')
  @ApiJsonRoute(specWithoutParameters('Whether the process is alive'), 'Health')
  alive(): { status: string } {
    return { status: 'ok' };
  }

  @Get('readyz')
  @RequireAccess('no-key')
  @ApiJsonRoute(specWithoutParameters('Whether the store, the projector and Kafka work'), 'Health')
  async ready(): Promise<{ status: string }> {
    await this.readiness.assertReady();
    return { status: 'ok' };
  }
}
