import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));
export const MAIN = pathOf('../../dist/apps/cli/src/main.js');
export const KEY = 'a-key-for-the-benchmark';
const REPORT_PEAK = pathOf('../support/report-peak.cjs');

const children = new Set();
process.on('exit', () => children.forEach((child) => child.kill('SIGKILL')));

/** Starts a Node program. `ended` gives its seconds, its peak memory and the end of what it printed. */
export function start(args, variables = {}) {
  const began = performance.now();
  const env = { WHOCOULD_ADMIN_KEY: KEY, WHOCOULD_LOG_LEVEL: 'error', ...variables };
  const flags = process.env.BENCH_PROFILES
    ? [`--cpu-prof-dir=${process.env.BENCH_PROFILES}`, '--cpu-prof']
    : [];
  const child = spawn(process.execPath, [...flags, '--require', REPORT_PEAK, ...args], { env });
  children.add(child);
  let errors = '';
  let printed = '';
  let lines = 0;
  child.stderr.on('data', (text) => (errors += text));
  child.stdout.setEncoding('utf8').on('data', (text) => {
    lines += text.split('\n').length - 1;
    printed = (printed + text).slice(-10_000);
  });
  const ended = once(child, 'close').then(([code]) => {
    children.delete(child);
    if (code !== 0) throw new Error(`${args.join(' ')} failed: ${errors}`);
    const kibibytes = Math.max(...[...errors.matchAll(/peak (\d+)/g)].map(([, peak]) => peak));
    const seconds = (performance.now() - began) / 1000;
    return { seconds, mebibytes: Math.round(kibibytes / 1024), lines, printed };
  });
  return { child, began, ended };
}

export const run = (...args) => start(args).ended;
export const whocould = (data, ...args) => start([MAIN, ...args], { WHOCOULD_DATA: data }).ended;

/** Runs the work beside a server that prints its address and has `/readyz`. */
export async function withServer(args, variables, work) {
  const { child, began, ended } = start(args, variables);
  const agent = new Agent({ keepAlive: true });
  const stop = () => (agent.destroy(), child.kill(), ended);
  try {
    const [printed] = await Promise.race([once(child.stdout, 'data'), ended]);
    const url = /http:[\d/.:]+/.exec(printed)[0];
    const send = (path, body) => exchange(agent, url + path, body);
    for (let tries = 1; !(await send('/readyz').catch(() => false)); tries++) {
      if (tries === 12_000) throw new Error(`${url} does not get ready.`);
      await sleep(10);
    }
    const secondsToStart = (performance.now() - began) / 1000;
    const ask = (name, parameters, tenant) => send(routeOf(name, parameters, tenant));
    const post = (events, tenant) => send(routeOf('events', {}, tenant), JSON.stringify(events));
    return await work({ url, secondsToStart, send, ask, post, stop });
  } finally {
    await stop();
  }
}

export function withLedger(variables, work) {
  return withServer(
    [MAIN, 'serve', '--port', '0'],
    { WHOCOULD_WAIT_MS: 300_000, ...variables },
    work,
  );
}

export function routeOf(name, parameters, tenant = 'default') {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return `/v1/tenants/${tenant}/${name}?${new URLSearchParams(given)}`;
}

async function exchange(agent, url, body) {
  const headers = { authorization: `Bearer ${KEY}` };
  const sent = request(url, { agent, headers, method: body ? 'POST' : 'GET' }).end(body);
  const [response] = await once(sent, 'response');
  let text = '';
  for await (const piece of response.setEncoding('utf8')) text += piece;
  if (response.statusCode >= 300) throw new Error(`${url}: ${text}`);
  return JSON.parse(text);
}
