import { join } from 'node:path';
import { Controller, Get, NotFoundException, Param, Res } from '@nestjs/common';
import { ApiExcludeController, type OpenAPIObject } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { Needs } from '../auth/key.guard';
import { sendPageFile } from '../http/page-files';
import { OpenApi } from './openapi';

const own = (name: string): [string, string] => [name, join(__dirname, '..', '..', 'public', name)];
const swagger = (name: string): [string, string] => [
  name,
  require.resolve(`swagger-ui-dist/${name}`),
];

const FILES = new Map([
  own('docs.html'),
  own('docs.js'),
  swagger('swagger-ui.css'),
  swagger('swagger-ui-bundle.js'),
]);
const POLICY =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; form-action 'none'; frame-ancestors 'none'";

@ApiExcludeController()
@Controller()
export class OpenApiController {
  constructor(private readonly openApi: OpenApi) {}

  @Get('openapi.json')
  @Needs('any-key')
  document(): Promise<OpenAPIObject> {
    return this.openApi.document();
  }
}

/** A browser cannot send a key with a page, so this is an empty shell that asks for one. */
@ApiExcludeController()
@Controller('docs')
export class DocsPageController {
  @Get()
  @Needs('no-key')
  page(@Res() reply: FastifyReply): Promise<void> {
    return this.file('docs.html', reply);
  }

  @Get(':name')
  @Needs('no-key')
  async file(@Param('name') name: string, @Res() reply: FastifyReply): Promise<void> {
    const path = FILES.get(name);
    if (path === undefined) throw new NotFoundException();
    await sendPageFile(reply, path, POLICY);
  }
}
