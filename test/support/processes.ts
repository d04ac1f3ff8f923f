import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { atTheEnd } from './scratch';

export const MAIN = join(__dirname, '../../dist/apps/cli/src/main.js');
export const KEY = 'a-key-for-the-tests';

/** The developer's own settings must not leak into a test. */
function environment(variables) {
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('WHOCOULD_'));
  return { ...Object.fromEntries(inherited), ...variables };
}

/** Runs the built command to its end. */
export function whocould(args, { env = {}, input = '', cwd = undefined } = {}) {
  return new Promise((resolve) => {
    const options = { env: environment(env), cwd, maxBuffer: 2 ** 28 };
    const child = execFile(process.execPath, [MAIN, ...args], options, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
    child.stdin.on('error', () => undefined).end(input);
  });
}

/** Starts a Node program, and keeps what it prints. */
export function launch(args, env = {}, program = MAIN) {
  const child = spawn(process.execPath, [program, ...args], { env: environment(env) });
  const exited = once(child, 'close');
  const running = {
    stdout: '',
    stderr: '',
    hasEnded: () => child.exitCode !== null,
    stop: async (signal = 'SIGTERM') => (child.kill(signal), (await exited)[0]),
  };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (running[name] += text));
  atTheEnd(() => running.stop('SIGKILL'));
  return running;
}

/** Polls until the check stops throwing. The deadline only bounds a failure. */
export async function eventually(check, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export async function startServer(env, args = ['serve'], port = '0') {
  const server = launch([...args, '--port', port], { WHOCOULD_ADMIN_KEY: KEY, ...env });
  await eventually(() =>
    expect(server.hasEnded() || server.stdout.includes('Listening on')).toBe(true),
  );
  const url = /Listening on (http:\/\/[\d.:]+)/.exec(server.stdout)?.[1];
  if (!url) throw new Error(`The server did not start: ${server.stderr}`);

  async function request(path, { key = KEY, headers = {}, ...init } = {}) {
    const authorization = key ? { authorization: `Bearer ${key}` } : {};
    const response = await fetch(url + path, {
      ...init,
      headers: { ...authorization, ...headers },
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.includes('json');
    return {
      status: response.status,
      headers: response.headers,
      body: isJson ? JSON.parse(text) : text,
    };
  }

  function tenant(name) {
    const path = (route, query = {}) => {
      const given = Object.entries(query).filter(([, value]) => value !== undefined);
      return `/v1/tenants/${encodeURIComponent(name)}/${route}?${new URLSearchParams(given)}`;
    };
    const asBody = (body) =>
      typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    return {
      name,
      path,
      get: (route, query, init) => request(path(route, query), init),
      post: (route, body, query, init) =>
        request(path(route, query), { method: 'POST', body: asBody(body), ...init }),
    };
  }

  return Object.assign(server, { url, request, tenant });
}

/** Every page of a listing, joined. */
export async function allItems(tenant, route, parameters) {
  const items = [];
  for (let after; ;) {
    const { body } = await tenant.get(route, { ...parameters, limit: 5000, after });
    items.push(...body.items);
    if (!(after = body.next)) return items;
  }
}
