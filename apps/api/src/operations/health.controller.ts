import { Controller, Get } from '@nestjs/common';
import { ApiTags } from '@nestjs/swagger';
import { Needs } from '../auth/key.guard';
import { Described, withoutParameters } from '../docs/describe';
import { Readiness } from './readiness';

@ApiTags('Operations')
@Controller()
export class HealthController {
  constructor(private readonly readiness: Readiness) {}

  @Get('healthz')
  @Needs('no-key')
  @Described(withoutParameters('Whether the process is alive'), 'Health')
  alive(): { status: string } {
    return { status: 'ok' };
  }

  @Get('readyz')
  @Needs('no-key')
  @Described(withoutParameters('Whether the store, the projector and Kafka work'), 'Health')
  async ready(): Promise<{ status: string }> {
    await this.readiness.assertReady();
    return { status: 'ok' };
  }
}
