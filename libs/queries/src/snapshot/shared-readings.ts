import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Reading } from './reading';

/** Bounds the age of a reading for a caller who never lets the event loop turn. */
const MAX_AGE_MS = 5;

/** Lends a reading to the work, and ends it when that is done. There is none before the first projection. */
type Open = (work: (reading: Reading | undefined) => Promise<void>) => Promise<void>;

class SharedReading {
  readonly reading: Promise<Reading | undefined>;
  readonly until = performance.now() + MAX_AGE_MS;
  /** Whoever opened it counts as one, until it takes no more. */
  users = 1;
  private end: (() => void) | undefined;

  constructor(open: Open) {
    const ended = new Promise<void>((resolve) => (this.end = resolve));
    this.reading = new Promise((resolve, reject) => {
      open((reading) => (resolve(reading), ended)).catch(reject);
    });
  }

  leave(): void {
    if (--this.users === 0) this.end?.();
  }
}

/**
 * Opening a snapshot costs more than a check, so checks that arrive in one turn of the event loop
 * share one. They were all sent before it was taken, so none gets an older answer than it would alone.
 */
export class SharedReadings {
  private readonly joinable = new Map<string, SharedReading>();

  constructor(private readonly opener: (tenant: string) => Open) {}

  async use<T>(tenant: string, work: (reading: Reading | undefined) => Promise<T> | T): Promise<T> {
    let shared = this.joinable.get(tenant);
    if (!shared || performance.now() > shared.until) shared = this.openFor(tenant);
    shared.users++;
    try {
      return await work(await shared.reading);
    } finally {
      shared.leave();
    }
  }

  private openFor(tenant: string): SharedReading {
    this.seal(tenant);
    const shared = new SharedReading(this.opener(tenant));
    this.joinable.set(tenant, shared);
    void nextTurn().then(() => this.joinable.get(tenant) === shared && this.seal(tenant));
    return shared;
  }

  private seal(tenant: string): void {
    this.joinable.get(tenant)?.leave();
    this.joinable.delete(tenant);
  }
}
