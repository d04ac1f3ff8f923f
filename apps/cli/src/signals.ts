const ORPHAN_POLL_MS = 500;

/** Aborts on Ctrl-C or SIGTERM. A second signal does not force an exit, because npm repeats Ctrl-C. */
export function createStopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());
  // npm runs scripts in a shell that dies on SIGTERM without forwarding it, so stop when the parent is gone.
  if (['demo', 'start'].includes(process.env.npm_lifecycle_event ?? '')) {
    const parent = process.ppid;
    setInterval(() => isAlive(parent) || stop.abort(), ORPHAN_POLL_MS).unref();
  }
  return stop.signal;
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}
