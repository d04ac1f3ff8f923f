// Installs and builds whatever is missing or stale, so that one npm command works in a fresh clone.
// It runs before the dependencies exist, so it uses Node alone.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const NEST = 'node_modules/@nestjs/cli/bin/nest.js';
const VITE = 'node_modules/vite/bin/vite.js';
const TSC = 'node_modules/typescript/bin/tsc';
const BUILD_STAMP = 'dist/.built';
const BUILD_INPUTS = ['apps', 'libs', 'nest-cli.json', 'tsconfig.json', 'package-lock.json'];

function run(what, args) {
  console.error(`${what}...`);
  // Output goes to standard error, because `npm pack` reserves standard output for its result.
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function changedAt(path) {
  if (!fs.existsSync(path)) return 0;
  const stats = fs.statSync(path);
  const children = stats.isDirectory() ? fs.readdirSync(path) : [];
  return Math.max(stats.mtimeMs, ...children.map((name) => changedAt(join(path, name))));
}

if (![NEST, VITE].every(fs.existsSync)) {
  // The flags undo what an enclosing `npm install --global` or `--omit=dev` passes down.
  const flags = ['--ignore-scripts', '--include=dev', '--global=false', '--prefix=.'];
  run('Installing dependencies', [process.env.npm_execpath, 'ci', ...flags]);
}

const stale = Math.max(...BUILD_INPUTS.map(changedAt)) > changedAt(BUILD_STAMP);
if (stale || process.argv.includes('--force')) {
  // Not Nest's `deleteOutDir`, with which `start:dev` would delete the dashboard.
  fs.rmSync('dist', { recursive: true, force: true });
  run('Building', [NEST, 'build']);
  run("Writing the client's declarations", [TSC, '-p', 'libs/client']);
  run('Bundling the command', ['infra/bundle-cli.mjs']);
  run('Building the dashboard', [VITE, 'build', 'apps/dashboard', '--logLevel', 'warn']);
  fs.chmodSync('dist/apps/cli/src/main.js', 0o755);
  fs.writeFileSync(BUILD_STAMP, '');
}
