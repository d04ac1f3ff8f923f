import { LedgerError } from '@whocould/domain';
import { MAX_LOCK_WAIT_MS, MAX_WAITING } from './database';

/** Lends out up to `size` resources, first come first served. */
export class Pool<Resource> {
  private readonly all: Resource[] = [];
  private readonly idle: Resource[] = [];
  private closed = false;
  private readonly waiting = new Set<(resource: Resource) => void>();

  constructor(
    private readonly size: number,
    private readonly create: () => Resource,
  ) {}

  get isIdle(): boolean {
    return this.idle.length === this.all.length;
  }

  async use<T>(work: (resource: Resource) => Promise<T>): Promise<T> {
    if (this.closed) throw new LedgerError('store-unavailable', 'The store is closed.');
    const resource = this.idle.pop() ?? this.grow() ?? (await this.wait());
    try {
      return await work(resource);
    } finally {
      const [next] = this.waiting;
      if (next) next(resource);
      else this.idle.push(resource);
    }
  }

  /** Closes the pool, waits until every resource is returned, and gives them to the caller to dispose of. */
  async drain(): Promise<Resource[]> {
    this.closed = true;
    const drained = this.idle.splice(0);
    while (drained.length < this.all.length) drained.push(await this.wait());
    this.all.length = 0;
    return drained;
  }

  private grow(): Resource | undefined {
    if (this.all.length >= this.size) return undefined;
    const resource = this.create();
    this.all.push(resource);
    return resource;
  }

  private wait(): Promise<Resource> {
    if (this.waiting.size >= MAX_WAITING) {
      throw new LedgerError('store-busy', `${MAX_WAITING} requests are waiting for the store.`);
    }
    return new Promise((resolve, reject) => {
      const take = (resource: Resource): void => {
        clearTimeout(timer);
        this.waiting.delete(take);
        resolve(resource);
      };
      const timer = setTimeout(() => {
        this.waiting.delete(take);
        reject(lockTimeoutError());
      }, MAX_LOCK_WAIT_MS);
      this.waiting.add(take);
    });
  }
}

export function lockTimeoutError(): LedgerError {
  const seconds = MAX_LOCK_WAIT_MS / 1000;
  return new LedgerError('store-busy', `The store was busy for ${seconds} seconds. Try again.`);
}

export function lockHeldError(): LedgerError {
  return new LedgerError('store-busy', 'Another process is doing this.');
}
