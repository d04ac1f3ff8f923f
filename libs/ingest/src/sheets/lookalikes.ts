import { counted, quoted } from '@whocould/domain';
import type { Cells } from './rows';

const KINDS = { user: 'user', owner: 'user', group: 'group', space: 'space' } as const;

/** Ids are exact, so two spellings of one split its history in two. Only the author can say whether that is meant. */
export class Lookalikes {
  private readonly firsts = new Map<string, { id: string; line: number }>();
  private readonly found = new Map<string, string>();

  add(line: number, cells: Cells): void {
    for (const [column, kind] of Object.entries(KINDS)) {
      const id = cells[column as keyof typeof KINDS];
      if (id === undefined) continue;
      const look = `${kind} ${id
        .normalize('NFKC')
        .toLowerCase()
        .replace(/[\s\p{Cf}]|\.$/gu, '')}`;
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

  warning(): string | undefined {
    const [example] = this.found.values();
    return (
      example &&
      `Spelled in more than one way: ${counted(this.found.size, 'id')}. ${example}. If they are one, spell them alike.`
    );
  }
}
