import { join } from 'node:path';
import { Controller, Get, NotFoundException, Param, Res } from '@nestjs/common';
import { ApiExcludeController } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { RequireAccess } from '../auth/require-access.decorator';
import { SignInService } from '../auth/sign-in.service';
import { sendStaticFile } from '../http/static-files';

const DASHBOARD_DIR = join(__dirname, '../../../dashboard');
const CONTENT_SECURITY_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

/** The page holds no data. It asks for a key or signs in, and calls the API with it. */
@ApiExcludeController()
@Controller()
export class DashboardController {
  constructor(private readonly signIn: SignInService) {}

  @Get()
  @RequireAccess('no-key')
  async page(@Res() reply: FastifyReply): Promise<void> {
    const origin = await this.signIn.tokenOrigin();
    const policy =
      origin === undefined
        ? CONTENT_SECURITY_POLICY
        : CONTENT_SECURITY_POLICY.replace("connect-src 'self'", (own) => `${own} ${origin}`);
    await sendStaticFile(reply, join(DASHBOARD_DIR, 'index.html'), policy);
  }

  @Get('assets/:name')
  @RequireAccess('no-key')
  asset(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    if (!/^[\w-]+\.\w+$/.test(name)) throw new NotFoundException();
    return sendStaticFile(reply, join(DASHBOARD_DIR, 'assets', name), CONTENT_SECURITY_POLICY);
  }
}
