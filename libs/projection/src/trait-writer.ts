import {
  type EntityKey,
  getOrAdd,
  type Mark,
  overwriteSpans,
  type Period,
  planRewrite,
  type Span,
  type Trait,
} from '@whocould/domain';
import type { MarkRow, TenantViews, TraitKey, TraitRow } from '@whocould/storage';

/** Takes the stored spans in and around a period, and returns those that should be there. */
type Rewrite = (stored: readonly Span<string>[]) => readonly Span<string>[];

interface TraitChange extends TraitKey, Period {
  readonly rewrite: Rewrite;
}

/** Gathers changes to traits and marks, and writes them in batches. A batch may change each trait only once. */
export class TraitWriter {
  private readonly changes: TraitChange[] = [];
  private readonly marks: MarkRow[] = [];

  /** `isEmpty` says that no trait is stored yet, which spares reading them. */
  constructor(
    private readonly views: TenantViews,
    private readonly isEmpty: boolean,
  ) {}

  mark(entity: EntityKey, marks: readonly Mark[]): void {
    for (const mark of marks) this.marks.push({ entity, mark });
  }

  overwrite(entity: EntityKey, trait: Trait, period: Period, spans: readonly Span<string>[]): void {
    this.rewrite(entity, trait, period, (stored) => {
      if (stored.length === 0) return spans;
      const wanted = [...stored];
      overwriteSpans(wanted, period, spans);
      return wanted;
    });
  }

  rewrite(entity: EntityKey, trait: Trait, { from, to }: Period, rewrite: Rewrite): void {
    this.changes.push({ entity, trait, from, to, rewrite });
  }

  async flush(): Promise<void> {
    const changes = this.changes.splice(0);
    const stored = new Map<string, TraitRow[]>();
    const rows = this.isEmpty ? [] : await this.views.traits.findOverlapping(changes);
    for (const row of rows.sort((a, b) => a.to - b.to))
      getOrAdd(stored, `${row.entity} ${row.trait}`, () => []).push(row);

    const removed: TraitRow[] = [];
    const added: TraitRow[] = [];
    for (const { entity, trait, rewrite } of changes) {
      const old = stored.get(`${entity} ${trait}`) ?? [];
      const plan = planRewrite(old, rewrite(old));
      for (const { from, to, value } of plan.removed)
        removed.push({ entity, trait, from, to, value });
      for (const { from, to, value } of plan.added) added.push({ entity, trait, from, to, value });
    }
    await this.views.traits.remove(removed);
    await this.views.traits.insert(added);
    await this.views.marks.insert(this.marks.splice(0));
  }
}
