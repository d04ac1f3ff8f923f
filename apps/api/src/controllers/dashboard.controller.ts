import { join } from 'node:path';
import { Controller, Get, NotFoundException, Param, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Needs } from '../auth/key.guard';
import { sendPageFile } from '../http/page-files';

const BUILT = join(__dirname, '../../../dashboard');
const POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

/** The page holds no data. It asks for a key, and calls the API with it. */
@ApiExcludeController()
@Controller()
export class DashboardController {
  @Get()
  @Needs('no-key')
  page(@Res() reply: FastifyReply): Promise<void> {
    return sendPageFile(reply, join(BUILT, 'index.html'), POLICY);
  }

  @Get('assets/:name')
  @Needs('no-key')
  asset(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    if (!/^[\w-]+\.\w+$/.test(name)) throw new NotFoundException();
    return sendPageFile(reply, join(BUILT, 'assets', name), POLICY);
  }
}
