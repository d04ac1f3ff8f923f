const ORPHAN_POLL_MS = 500;

/** Aborts on Ctrl-C or SIGTERM. npm passes Ctrl-C on as well, so a repeat is not an order to kill. */
export function stopSignal(): AbortSignal {
  const stop = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());
  // npm runs a script through a shell, which dies of a SIGTERM without passing it on.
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
