/** Resolves on Ctrl-C or SIGTERM. npm passes Ctrl-C on as well, so a repeat is not an order to kill. */
export function untilStopped(): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => resolve());
  });
}
