import { spawnSync } from 'node:child_process';
import { connect } from 'node:net';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** What was started is recorded here, so that nothing else is ever stopped. Checkouts share it, as they do the ports. */
export const STATE = join(homedir(), '.cache', 'whocould-services');

export function run(command, args, options = {}) {
  const { status, error, stdout, stderr } = spawnSync(command, args, {
    encoding: 'utf8',
    ...options,
  });
  if (error?.code === 'ENOENT') throw new Error(`${command} is needed, but is not installed.`);
  if (status !== 0) throw new Error(`${command} failed:\n${error?.message ?? stdout + stderr}`);
}

export function isListening(port) {
  return new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1');
    socket.on('connect', () => (socket.destroy(), resolve(true))).on('error', () => resolve(false));
  });
}

export async function until(what, holds, seconds = 120) {
  for (const deadline = Date.now() + seconds * 1000; !(await holds()); await sleep(200)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
  }
}
