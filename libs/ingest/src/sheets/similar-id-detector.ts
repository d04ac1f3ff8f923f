import { formatCount, toLookalikeKey, quote } from '@whocould/domain';
import type { RowCells } from './columns';
import { type IdMatcher, KIND_BY_COLUMN } from './id-matcher';

/** Warns of ids that look alike. Ids are exact, so two spellings split one entity's history in two. */
export class SimilarIdDetector {
  private readonly firstSeen = new Map<string, { id: string; line: number }>();
  private readonly found = new Map<string, string>();

  constructor(private readonly ids: IdMatcher) {}

  add(line: number, cells: RowCells): void {
    for (const [column, kind] of Object.entries(KIND_BY_COLUMN)) {
      const id = cells[column as keyof typeof KIND_BY_COLUMN];
      if (id === undefined) continue;
      const normalized = `${kind} ${toLookalikeKey(id)}`;
      const first = this.firstSeen.get(normalized);
      if (!first) this.firstSeen.set(normalized, { id, line });
      else if (first.id !== id && normalized !== 'group everyone' && !this.found.has(normalized)) {
        this.found.set(
          normalized,
          `${quote(first.id)} on line ${first.line} and ${quote(id)} on line ${line} count as two ${kind}s`,
        );
      }
    }
  }

  warn(warnings: Set<string>): void {
    const lookalikes = this.ids.findLookalikeUsers();
    for (const [added, known] of lookalikes.slice(0, 1))
      warnings.add(
        `Close to a known user: ${formatCount(lookalikes.length, 'new user')}. ${quote(added)} may be ${quote(known)}, whose access is counted apart. If they are one, write the id.`,
      );
    const [example] = this.found.values();
    if (example === undefined) return;
    warnings.add(
      `Spelled in more than one way: ${formatCount(this.found.size, 'id')}. ${example}. If they are one, spell them alike.`,
    );
  }
}
