// node nest-server.mjs DATABASE_URL. NestJS on Fastify, with an empty route and the temporal join.
import { Controller, Get, Module, Query } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import pg from 'pg';
import { QUERIES } from './temporal-join.mjs';

// Each statement is planned once, which is the quickest of the planner's modes here.
const options = '-c plan_cache_mode=force_generic_plan -c jit=off -c random_page_cost=1.1';
const pool = new pg.Pool({ connectionString: process.argv[2], max: 6, options });

async function select(name, { space, action, at }, ...more) {
  const values = [space, action, Date.parse(at), ...more];
  return (await pool.query({ name, text: QUERIES[name], values })).rows;
}

class Routes {
  empty() {
    return {};
  }

  async check(query) {
    return (await select('check', query, query.user))[0];
  }

  async who(query) {
    return { items: await select('who', query) };
  }
}

const decorate = (name, decorator) =>
  decorator(Routes.prototype, name, Object.getOwnPropertyDescriptor(Routes.prototype, name));
decorate('empty', Get('readyz'));
for (const name of ['check', 'who']) {
  decorate(name, Get(`v1/tenants/:tenant/${name}`));
  Query()(Routes.prototype, name, 0);
}
Controller()(Routes);
class App {}
Module({ controllers: [Routes] })(App);

const app = await NestFactory.create(App, new FastifyAdapter(), { logger: false });
await app.listen(0, '127.0.0.1');
process.on('SIGTERM', () => process.exit());
console.log(await app.getUrl());
