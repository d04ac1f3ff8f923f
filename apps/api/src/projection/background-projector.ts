import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Settings } from '@whocould/config';
import { LedgerError, type Position } from '@whocould/domain';
import {
  type SerializedError,
  serializeError,
  type RebuildResult,
  type UpgradeProgress,
} from '@whocould/projection';
import type { WorkerEvent, WorkerCommand } from './worker-messages';

const RESTART_DELAY_MS = 1000;
const STOP_GRACE_MS = 5000;

export interface ProjectionListener {
  advanced(tenant: string, position: Position): void;
  upgrading(progress: UpgradeProgress): void;
  failed(tenant: string | undefined, failure: SerializedError): void;
}

/** Runs the projector on a thread of its own, so that a large batch never delays an answer. */
export class BackgroundProjector {
  private worker: Worker | undefined;
  private stopping = false;
  private lastTicket = 0;
  private readonly pendingRebuilds = new Map<
    number,
    (outcome: RebuildResult | SerializedError) => void
  >();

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
      .on('message', (message: WorkerEvent) => this.handleMessage(message))
      .on('error', (error) => this.listener.failed(undefined, serializeError(error)))
      .on('exit', () => this.handleExit());
  }

  wake(tenant: string): void {
    this.send({ kind: 'wake', tenant });
  }

  async rebuild(tenant: string): Promise<RebuildResult> {
    if (!this.worker) throw new LedgerError(STOPPED.code, STOPPED.message);
    const outcome = await new Promise<RebuildResult | SerializedError>((resolve) => {
      this.pendingRebuilds.set(++this.lastTicket, resolve);
      this.send({ kind: 'rebuild', tenant, ticket: this.lastTicket });
    });
    if ('code' in outcome) throw new LedgerError(outcome.code, outcome.message);
    return outcome;
  }

  /** Returns whether it stopped in time. An interrupted batch is rolled back, and redone at the next start. */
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

  private send(message: WorkerCommand): void {
    this.worker?.postMessage(message);
  }

  private handleMessage(message: WorkerEvent): void {
    if (message.kind === 'advanced') this.listener.advanced(message.tenant, message.position);
    else if (message.kind === 'upgrading') this.listener.upgrading(message.progress);
    else if (message.kind === 'failed') this.listener.failed(message.tenant, message.failure);
    else {
      this.pendingRebuilds.get(message.ticket)?.(message.outcome);
      this.pendingRebuilds.delete(message.ticket);
    }
  }

  private handleExit(): void {
    this.worker = undefined;
    for (const settle of this.pendingRebuilds.values()) settle(STOPPED);
    this.pendingRebuilds.clear();
    setTimeout(() => this.start(), RESTART_DELAY_MS).unref();
  }
}

const STOPPED: SerializedError = {
  code: 'store-unavailable',
  message: 'The projector is not running.',
};
