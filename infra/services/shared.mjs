import { spawnSync } from 'node:child_process';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

/** What was started is recorded here, so that nothing else is ever stopped. */
export const STATE = fileURLToPath(new URL('../../.services', import.meta.url));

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
