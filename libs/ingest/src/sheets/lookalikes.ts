import { counted, lookOf, quoted } from '@whocould/domain';
import type { Cells } from './columns';
import { KIND_BY_COLUMN } from './id-matcher';

/** Ids are exact, so two spellings of one split its history in two. Only the author can say whether that is meant. */
export class Lookalikes {
  private readonly firsts = new Map<string, { id: string; line: number }>();
  private readonly found = new Map<string, string>();

  add(line: number, cells: Cells): void {
    for (const [column, kind] of Object.entries(KIND_BY_COLUMN)) {
      const id = cells[column as keyof typeof KIND_BY_COLUMN];
      if (id === undefined) continue;
      const look = `${kind} ${lookOf(id)}`;
      const first = this.firsts.get(look);
      if (!first) this.firsts.set(look, { id, line });
      else if (first.id !== id && look !== 'group everyone' && !this.found.has(look)) {
        this.found.set(
          look,
          `${quoted(first.id)} on line ${first.line} and ${quoted(id)} on line ${line} count as two ${kind}s`,
        );
      }
    }
  }

  warn(warnings: Set<string>): void {
    const [example] = this.found.values();
    if (example === undefined) return;
    warnings.add(
      `Spelled in more than one way: ${counted(this.found.size, 'id')}. ${example}. If they are one, spell them alike.`,
    );
  }
}
