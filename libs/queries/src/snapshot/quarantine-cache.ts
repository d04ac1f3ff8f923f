import type { EventParser } from '@whocould/events';
import type { Store } from '@whocould/storage';
import { ANY_CHANGE, readRefusedChanges, type RefusedChange } from '../caveats/refused-changes';

/** Another process may refuse or settle a message, so the quarantine is read again this often. */
const TTL_MS = 1000;
/** With more messages than this, every answer is in doubt. */
const MAX_READ_MESSAGES = 1000;

/** By the id of each waiting message. */
export type WaitingChanges = ReadonlyMap<number, readonly RefusedChange[]>;

/** Spares each check a read of the quarantine. Each message is parsed once. */
export class QuarantineCache {
  private known: WaitingChanges = new Map();
  private cached: { changes: Promise<WaitingChanges>; revision: number; until: number } | undefined;

  constructor(
    private readonly quarantine: Store['quarantine'],
    private readonly parser: EventParser,
    private readonly tenant: string,
  ) {}

  read(): Promise<WaitingChanges> {
    const { revision } = this.quarantine;
    const now = performance.now();
    if (this.cached?.revision !== revision || now >= this.cached.until) {
      const changes = this.load().catch((error: unknown) => {
        this.cached = undefined;
        throw error;
      });
      this.cached = { changes, revision, until: now + TTL_MS };
    }
    return this.cached.changes;
  }

  private async load(): Promise<WaitingChanges> {
    const waiting = new Map<number, readonly RefusedChange[]>();
    for (const id of await this.quarantine.findWaitingIds(this.tenant, MAX_READ_MESSAGES + 1)) {
      const isRead = waiting.size < MAX_READ_MESSAGES;
      waiting.set(id, isRead ? (this.known.get(id) ?? (await this.parse(id))) : [ANY_CHANGE]);
    }
    this.known = new Map([...waiting].slice(0, MAX_READ_MESSAGES));
    return waiting;
  }

  private async parse(id: number): Promise<RefusedChange[]> {
    const rows = await this.quarantine.find({ id }, 1);
    return rows.flatMap((row) => readRefusedChanges(row, this.parser));
  }
}
