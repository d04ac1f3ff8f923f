import { Injectable } from '@nestjs/common';
import { LedgerError } from '@whocould/domain';
import { Store } from '@whocould/storage';

/** Says why a part is not ready, if it is not. The words are public, so they name no tenant or host. */
export type Probe = () => string | undefined | Promise<string | undefined>;

const PROBE_TIMEOUT_MS = 3000;

/** Each part of the server adds its own probe. */
@Injectable()
export class Readiness {
  private readonly probes = new Map<string, Probe>();
  private underWay: Promise<string[]> | undefined;

  constructor(store: Store) {
    this.add('store', () => store.log.ping().then(() => undefined));
  }

  add(part: string, probe: Probe): void {
    this.probes.set(part, probe);
  }

  /** The route needs no key, so callers share one round of probes. */
  async assertReady(): Promise<void> {
    this.underWay ??= this.troubles().finally(() => (this.underWay = undefined));
    const troubles = await this.underWay;
    if (troubles.length > 0) throw new LedgerError('not-ready', troubles.join(' '));
  }

  private async troubles(): Promise<string[]> {
    let timer: NodeJS.Timeout | undefined;
    const silence = new Promise<string>(
      (resolve) => (timer = setTimeout(resolve, PROBE_TIMEOUT_MS, 'it does not answer')),
    );
    const found = [...this.probes].map(async ([part, probe]) => {
      const trouble = await Promise.race([probe(), silence]).catch(() => 'it cannot be reached');
      return trouble === undefined ? [] : [`The ${part}: ${trouble}.`];
    });
    return (await Promise.all(found).finally(() => clearTimeout(timer))).flat();
  }
}
