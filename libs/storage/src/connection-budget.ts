import type { PoolSizes } from '@whocould/database';

export type StorePart = 'log' | 'views' | 'outbox' | 'controls';

export const DEFAULT_CONNECTIONS = 22;
/** Three for the projector's thread, and one each for the outbox, the controls and writing views. */
const FIXED_CONNECTIONS = 6;
const ONE_SHARED: PoolSizes = { readers: 0, writers: 1 };

/** Splits a server's connections to PostgreSQL. Each purpose has its own, so that none starves another. */
export function splitConnections(
  total: number,
  isProjector: boolean,
): Record<StorePart, PoolSizes> {
  const rest = isProjector ? 3 : total - FIXED_CONNECTIONS;
  const logWriters = Math.max(1, Math.floor(rest / 4));
  const logReaders = Math.floor((rest - logWriters) / 2);
  return {
    log: { readers: logReaders, writers: logWriters },
    views: { readers: rest - logWriters - logReaders, writers: 1 },
    outbox: ONE_SHARED,
    controls: ONE_SHARED,
  };
}
