import {
  accessLevelOf,
  getOrAdd,
  haveSameDecisions,
  type Policy,
  ensureDefined,
  type Standing,
} from '@whocould/domain';
import type { StandingKey, StandingRow, StandingTable } from '@whocould/storage';
import { decodeStanding, encodeStanding } from './standing-codec';

const MAX_COMPARED = 1000;

/** Assigns a key to each of a tenant's standings. There are few, so all are kept in memory. */
export class StandingKeyRegistry {
  private readonly bodies = new Map<StandingKey, string>();
  private readonly byBody = new Map<string, StandingKey>();
  private readonly byStanding = new WeakMap<Standing, StandingKey>();
  private readonly standings = new Map<StandingKey, Standing>();
  private readonly comparisons = new Map<Standing, Map<Standing, boolean>>();
  private readonly unsaved: StandingRow[] = [];
  private next: StandingKey = 1;

  /** Reads the standings that were stored since the last call. */
  async refresh(table: StandingTable): Promise<void> {
    for (const row of await table.listFrom(this.next)) this.addToCache(row);
  }

  get size(): number {
    return this.bodies.size;
  }

  keyOf(standing: Standing): StandingKey {
    let key = this.byStanding.get(standing);
    if (key !== undefined) return key;
    const body = encodeStanding(standing);
    key = this.byBody.get(body);
    if (key === undefined) this.unsaved.push(this.addToCache({ key: (key = this.next), body }));
    this.byStanding.set(standing, key);
    this.standings.set(key, standing);
    return key;
  }

  /** Two standings can differ in their roles, say, and yet decide every action alike. */
  haveSameDecisions(
    first: StandingKey | undefined,
    second: StandingKey | undefined,
    policies: readonly Policy[],
  ): boolean {
    const a = this.standingOf(first, policies);
    const b = this.standingOf(second, policies);
    if (!a || !b) return accessLevelOf(a ?? b) === undefined;
    // Comparing is slow across policies, and an adoption asks it of the same few pairs for every row.
    const known = getOrAdd(this.comparisons, a, () => new Map<Standing, boolean>());
    return getOrAdd(known, b, () => haveSameDecisions(a, b));
  }

  save(table: StandingTable): Promise<void> {
    if (this.comparisons.size > MAX_COMPARED) this.comparisons.clear();
    return table.insert(this.unsaved.splice(0));
  }

  standingOf(key: StandingKey | undefined, policies: readonly Policy[]): Standing | undefined {
    if (key === undefined) return undefined;
    let standing = this.standings.get(key);
    if (!standing) {
      standing = decodeStanding(ensureDefined(this.bodies.get(key), `standing ${key}`), policies);
      this.standings.set(key, standing);
    }
    return standing;
  }

  private addToCache(row: StandingRow): StandingRow {
    this.bodies.set(row.key, row.body);
    this.byBody.set(row.body, row.key);
    this.next = Math.max(this.next, row.key + 1);
    return row;
  }
}
