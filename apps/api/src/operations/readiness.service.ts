import { Injectable } from '@nestjs/common';
import { LedgerError } from '@whocould/domain';
import { Store } from '@whocould/storage';

/** Returns why a component is not ready, or undefined. The text is public: it must name no tenant or host. */
export type ReadinessProbe = () => string | undefined | Promise<string | undefined>;

const PROBE_TIMEOUT_MS = 3000;

/** Each part of the server adds its own probe. */
@Injectable()
export class ReadinessService {
  private readonly probes = new Map<string, ReadinessProbe>();
  private pendingCheck: Promise<string[]> | undefined;

  constructor(store: Store) {
    this.addProbe('store', () => store.log.ping().then(() => undefined));
  }

  addProbe(part: string, probe: ReadinessProbe): void {
    this.probes.set(part, probe);
  }

  /** Concurrent callers share one run of the probes, because anyone can call this route without a key. */
  async assertReady(): Promise<void> {
    this.pendingCheck ??= this.troubles().finally(() => (this.pendingCheck = undefined));
    const failures = await this.pendingCheck;
    if (failures.length > 0) throw new LedgerError('not-ready', failures.join(' '));
  }

  private async troubles(): Promise<string[]> {
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<string>(
      (resolve) => (timer = setTimeout(resolve, PROBE_TIMEOUT_MS, 'it does not answer')),
    );
    const found = [...this.probes].map(async ([part, probe]) => {
      const failure = await Promise.race([probe(), timeout]).catch(() => 'it cannot be reached');
      return failure === undefined ? [] : [`The ${part}: ${failure}.`];
    });
    return (await Promise.all(found).finally(() => clearTimeout(timer))).flat();
  }
}
