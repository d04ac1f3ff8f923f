import { join } from 'node:path';
import { Controller, Get, NotFoundException, Param, Res } from '@nestjs/common';
import { ApiExcludeController, type OpenAPIObject } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { RequireAccess } from '../auth/require-access.decorator';
import { sendStaticFile } from '../http/static-files';
import { OpenApiService } from './openapi.service';

const publicFile = (name: string): [string, string] => [
  name,
  join(__dirname, '..', '..', 'public', name),
];
const swaggerFile = (name: string): [string, string] => [
  name,
  require.resolve(`swagger-ui-dist/${name}`),
];

const FILES = new Map([
  publicFile('docs.html'),
  publicFile('docs.js'),
  swaggerFile('swagger-ui.css'),
  swaggerFile('swagger-ui-bundle.js'),
]);
const CONTENT_SECURITY_POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; form-action 'none'; frame-ancestors 'none'";

@ApiExcludeController()
@Controller()
export class OpenApiController {
  constructor(private readonly openApi: OpenApiService) {}

  @Get('openapi.json')
  @RequireAccess('any-key')
  document(): Promise<OpenAPIObject> {
    return this.openApi.document();
  }
}

/** Serves Swagger UI without a key, since a page load cannot send one. The page then asks for a key. */
@ApiExcludeController()
@Controller('docs')
export class DocsPageController {
  @Get()
  @RequireAccess('no-key')
  page(@Res() reply: FastifyReply): Promise<void> {
    return this.file('docs.html', reply);
  }

  @Get(':name')
  @RequireAccess('no-key')
  async file(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    const path = FILES.get(name);
    if (path === undefined) throw new NotFoundException();
    await sendStaticFile(reply, path, CONTENT_SECURITY_POLICY);
  }
}
