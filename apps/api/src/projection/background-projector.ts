import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Settings } from '@whocould/config';
import { LedgerError, type Position } from '@whocould/domain';
import { type Failure, failureOf, type Rebuilt } from '@whocould/projection';
import type { FromWorker, ToWorker } from './worker-messages';

const RESTART_MS = 1000;
const STOP_GRACE_MS = 5000;

export interface ProjectionListener {
  advanced(tenant: string, position: Position): void;
  failed(tenant: string | undefined, failure: Failure): void;
}

/** Runs the projector on a thread of its own, so that a large batch never delays an answer. */
export class BackgroundProjector {
  private worker: Worker | undefined;
  private stopping = false;
  private tickets = 0;
  private readonly rebuilds = new Map<number, (outcome: Rebuilt | Failure) => void>();

  constructor(
    private readonly settings: Settings,
    private readonly listener: ProjectionListener,
  ) {}

  get isRunning(): boolean {
    return this.worker !== undefined;
  }

  start(): void {
    if (this.stopping) return;
    this.worker = new Worker(require.resolve('./projector.thread'), { workerData: this.settings })
      .on('message', (message: FromWorker) => this.receive(message))
      .on('error', (error) => this.listener.failed(undefined, failureOf(error)))
      .on('exit', () => this.afterExit());
  }

  wake(tenant: string): void {
    this.send({ kind: 'wake', tenant });
  }

  async rebuild(tenant: string): Promise<Rebuilt> {
    if (!this.worker) throw new LedgerError(STOPPED.code, STOPPED.message);
    const outcome = await new Promise<Rebuilt | Failure>((resolve) => {
      this.rebuilds.set(++this.tickets, resolve);
      this.send({ kind: 'rebuild', tenant, ticket: this.tickets });
    });
    if ('code' in outcome) throw new LedgerError(outcome.code, outcome.message);
    return outcome;
  }

  /** Whether it stopped in time. A batch that is cut off is rolled back, and done at the next start. */
  async stop(): Promise<boolean> {
    this.stopping = true;
    if (!this.worker) return true;
    const exited = once(this.worker, 'exit').then(
      () => true,
      () => true,
    );
    this.send({ kind: 'stop' });
    return Promise.race([exited, sleep(STOP_GRACE_MS, false, { ref: false })]);
  }

  private send(message: ToWorker): void {
    this.worker?.postMessage(message);
  }

  private receive(message: FromWorker): void {
    if (message.kind === 'advanced') this.listener.advanced(message.tenant, message.position);
    else if (message.kind === 'failed') this.listener.failed(message.tenant, message.failure);
    else {
      this.rebuilds.get(message.ticket)?.(message.outcome);
      this.rebuilds.delete(message.ticket);
    }
  }

  private afterExit(): void {
    this.worker = undefined;
    for (const settle of this.rebuilds.values()) settle(STOPPED);
    this.rebuilds.clear();
    setTimeout(() => this.start(), RESTART_MS).unref();
  }
}

const STOPPED: Failure = { code: 'store-unavailable', message: 'The projector is not running.' };
