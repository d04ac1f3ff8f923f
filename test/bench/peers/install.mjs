import { execSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathOf } from '../processes.mjs';

/** The peers have a package of their own, so that nothing else ever installs them. */
export function installPeers() {
  const cwd = pathOf('peers');
  if (existsSync(join(cwd, 'node_modules/.package-lock.json'))) return;
  const command = 'npm install --prefix . --ignore-scripts --no-package-lock --no-audit --no-fund';
  execSync(command, { cwd, stdio: ['ignore', 2, 2] });
}
