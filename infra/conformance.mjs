// Starts a server on a scratch folder and holds it against an independent conformance check.
// Usage: node infra/conformance.mjs PATH/check.mjs [first seed] [seeds]
// WHOCOULD_* variables pass through to the server, to choose another store.
import { spawn, spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

const [check, ...seeds] = process.argv.slice(2);
const main = fileURLToPath(new URL('../dist/apps/cli/src/main.js', import.meta.url));
const data = mkdtempSync(join(tmpdir(), 'whocould-conformance-'));
const env = { ...process.env, WHOCOULD_ADMIN_KEY: randomUUID(), WHOCOULD_LOG_LEVEL: 'warn' };

const flags = ['--data', data, '--host', '127.0.0.1', '--port', '0'];
const server = spawn(process.execPath, [main, 'serve', ...flags], {
  env,
  stdio: ['ignore', 'pipe', 2],
});
const exited = once(server, 'exit');

process.exitCode = 1;
for await (const line of createInterface(server.stdout)) {
  const url = /http:\/\/[\d.:]+/.exec(line)?.[0];
  if (!url) continue;
  process.exitCode =
    spawnSync(process.execPath, [check, url, ...seeds], { env, stdio: 'inherit' }).status ?? 1;
  break;
}
server.kill();
await exited;
rmSync(data, { recursive: true });
