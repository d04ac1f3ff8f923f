import { Req, Res, type Type } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { TenantRequest } from './tenant-request';

export type Handler<Controller> = (
  controller: Controller,
  request: TenantRequest,
  reply: FastifyReply,
) => Promise<unknown>;

/** For routes that come from a catalogue and differ in nothing else. A handler that takes the reply must send it. */
export function addRoute<Controller>(
  owner: Type<Controller>,
  name: string,
  decorators: readonly MethodDecorator[],
  handle: Handler<Controller>,
): void {
  const [prototype, method] = [owner.prototype as object, name.replace(/\W/g, '_')];
  function route(this: Controller, request: TenantRequest, reply: FastifyReply): Promise<unknown> {
    return handle(this, request, reply);
  }
  const descriptor = { value: Object.defineProperty(route, 'name', { value: method }) };
  Object.defineProperty(prototype, method, descriptor);
  Req()(prototype, method, 0);
  if (handle.length > 2) Res()(prototype, method, 1);
  for (const decorate of decorators) decorate(prototype, method, descriptor);
}
