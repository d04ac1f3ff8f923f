// Installs and builds whatever is missing or stale, so that one npm command works in a fresh clone.
// It runs before the dependencies exist, so it uses Node alone.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const NEST = 'node_modules/@nestjs/cli/bin/nest.js';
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

// `npm install --global GIT_URL` first runs a global install inside its temporary clone. That links
// the clone into the global folder, and the real install would then unpack through the link and be
// deleted with the clone. npm runs this script again when it packs, so the build can wait.
if (process.env._PACOTE_NO_PREPARE_ && process.env.npm_config_global === 'true') {
  const modules = process.platform === 'win32' ? 'node_modules' : 'lib/node_modules';
  const link = join(process.env.npm_config_global_prefix ?? '', modules, 'whocould');
  if (fs.existsSync(link) && fs.realpathSync(link) === fs.realpathSync('.')) {
    fs.unlinkSync(link);
    fs.mkdirSync(link);
  }
  process.exit(0);
}

if (!fs.existsSync(NEST)) {
  // The flags undo what an enclosing `npm install --global` or `--omit=dev` passes down.
  const flags = ['--ignore-scripts', '--include=dev', '--global=false', '--prefix=.'];
  run('Installing dependencies', [process.env.npm_execpath, 'ci', ...flags]);
}

const stale = Math.max(...BUILD_INPUTS.map(changedAt)) > changedAt(BUILD_STAMP);
if (stale || process.argv.includes('--force')) {
  run('Building', [NEST, 'build']);
  fs.chmodSync('dist/apps/cli/src/main.js', 0o755);
  fs.writeFileSync(BUILD_STAMP, '');
}
