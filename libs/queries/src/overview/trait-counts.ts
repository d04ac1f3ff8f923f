import { getOrAdd, partitionPoint, type Span, type Trait, type ValidTime } from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';

const COUNTED_TRAITS = ['access', 'licence', 'type'] as const;

/** How many entities have each value of a trait, at each of some times. */
export class TraitCounts {
  private readonly counts = new Map<Trait, Map<string, number[]>>();

  /** The times must be ascending. */
  constructor(readonly times: readonly ValidTime[]) {}

  of(trait: Trait): Map<string, number[]> {
    return getOrAdd(this.counts, trait, () => new Map<string, number[]>());
  }

  add(trait: Trait, value: string, counts: readonly number[]): void {
    const sums = this.of(trait).get(value);
    this.of(trait).set(
      value,
      counts.map((count, index) => count + (sums?.[index] ?? 0)),
    );
  }

  async addStored({ traits }: TenantViews): Promise<void> {
    for (const trait of COUNTED_TRAITS) {
      for (const value of await traits.listValues(trait))
        this.add(trait, value, await traits.count(trait, value, this.times));
    }
  }
}

/** The times at which the count of each value of a trait goes up or down, in memory. */
export class TraitSteps {
  private readonly steps = new Map<Trait, Map<string, Map<ValidTime, number>>>();

  add(trait: Trait, spans: readonly Span<string>[], sign = 1): void {
    const values = getOrAdd(this.steps, trait, () => new Map<string, Map<ValidTime, number>>());
    for (const { from, to, value } of spans) {
      const steps = getOrAdd(values, value, () => new Map<ValidTime, number>());
      steps.set(from, (steps.get(from) ?? 0) + sign);
      steps.set(to, (steps.get(to) ?? 0) - sign);
    }
  }

  addTo(counts: TraitCounts): void {
    const { times } = counts;
    for (const trait of COUNTED_TRAITS) {
      for (const [value, steps] of this.steps.get(trait) ?? []) {
        const changes = times.map(() => 0);
        for (const [time, step] of steps) {
          const first = partitionPoint(times, (each) => each < time);
          if (first < times.length) changes[first] = (changes[first] ?? 0) + step;
        }
        let sum = 0;
        counts.add(
          trait,
          value,
          changes.map((change) => (sum += change)),
        );
      }
    }
  }
}
