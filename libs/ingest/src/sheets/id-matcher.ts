import { countsAt, EVERYONE_ID, folded, getOrAdd, listed, quoted } from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';
import type { Cells } from './columns';
import { BadCell } from './grid';
import { listIn } from './vocabulary';

export const KIND_BY_COLUMN = {
  user: 'user',
  owner: 'user',
  group: 'group',
  subgroup: 'group',
  parent_group: 'group',
  space: 'space',
} as const;

const KINDS = ['user', 'group', 'space'] as const;
type Kind = (typeof KINDS)[number];
type MatchedBy = 'id' | 'email' | 'name';

const MAX_LISTED = 100;
const MAX_CANDIDATES = 10;

export interface IdReport {
  /** How many of each kind were on record under the very id, were matched in another way, or are new. */
  readonly counts: Record<Kind, Record<'exact' | 'matched' | 'new', number>>;
  /** Up to 100 of each kind. */
  readonly matched: readonly { kind: Kind; text: string; id: string; by: MatchedBy }[];
  readonly new: readonly { kind: Kind; id: string }[];
}

interface Known {
  readonly id: string;
  readonly emails: string[];
  name?: string;
}

/** The entities of one kind, by their ids and by everything that they were ever called. */
class Directory {
  readonly ids = new Set<string>();
  readonly byText = new Map<string, Map<Known, MatchedBy>>();
  /** What the file's texts were taken to be. */
  readonly exact = new Set<string>();
  readonly matched = new Map<string, { id: string; by: MatchedBy }>();
  readonly added = new Set<string>();

  index(text: string, known: Known, by: MatchedBy): void {
    const called = getOrAdd(this.byText, folded(text), () => new Map<Known, MatchedBy>());
    if (!called.has(known)) called.set(known, by);
  }
}

/** Gives one person one id: the exact id, else the one entity with that id, email or name in any letter case. */
export class IdMatcher {
  private readonly directories = {
    user: new Directory(),
    group: new Directory(),
    space: new Directory(),
  };

  constructor(private readonly isExact: boolean) {}

  async load(views: TenantViews): Promise<void> {
    const { position, lastRetraction } = views.checkpoint;
    for (const kind of KINDS) {
      const directory = this.directories[kind];
      const entities = await views.entities.ofKind(kind);
      const onRecord =
        lastRetraction > 0
          ? await views.facts.onRecord(
              entities.map(({ key }) => key),
              position,
            )
          : undefined;
      const byKey = new Map<number, Known>();
      for (const { key, id } of entities.filter((each) => onRecord?.has(each.key) ?? true)) {
        const known = { id, emails: [] };
        byKey.set(key, known);
        directory.ids.add(id);
        directory.index(id, known, 'id');
      }
      for (const label of this.isExact ? [] : await views.labels.ofKind(kind)) {
        const known = byKey.get(label.key);
        if (!known || !countsAt(label, position)) continue;
        directory.index(label.text, known, label.field);
        if (label.field === 'email') known.emails.push(folded(label.text));
        else known.name = label.text;
      }
    }
  }

  /** For a row that creates a user or a space: it is not someone else who has that name. */
  introduce(kind: Kind, text: string): void {
    const matches = [...(this.directories[kind].byText.get(folded(text))?.values() ?? [])];
    if (!matches.some((by) => by !== 'name')) this.add(kind, text);
  }

  /** Learns the names and emails that the import's own rows give, so that its other rows may use them. */
  learnLabels(rows: Iterable<Cells>): void {
    if (this.isExact) return;
    const labelled = new Map<string, Cells & { user: string }>();
    const labelOwners = new Map<string, string>();
    for (const { user, name, email } of rows) {
      if (user === undefined || (name ?? email) === undefined) continue;
      labelled.set(JSON.stringify([user, name, email]), { user, name, email });
      for (const label of [name, email]) {
        if (label !== undefined && folded(label) !== folded(user))
          labelOwners.set(folded(label), user);
      }
    }
    const directory = this.directories.user;
    for (const { user, name, email } of labelled.values()) {
      // A text that is another row's name or email is matched later, once all of them are known.
      if (labelOwners.has(folded(user)) && !directory.ids.has(user)) continue;
      const known = this.userNamed(user, email);
      if (known && name !== undefined) directory.index(name, known, 'name');
      if (!known || email === undefined) continue;
      directory.index(email, known, 'email');
      if (!known.emails.includes(folded(email))) known.emails.push(folded(email));
    }
  }

  /** The cells with ids in place of names. Throws `BadCell` for a name that fits several. */
  match(cells: Cells): Cells {
    const matched = { ...cells };
    for (const [column, kind] of Object.entries(KIND_BY_COLUMN) as [keyof Cells, Kind][]) {
      const text = cells[column];
      if (text !== undefined)
        matched[column] = this.idOf(
          kind,
          column,
          text,
          column === 'user' ? cells.email : undefined,
        );
    }
    return matched;
  }

  groupsIn(text: string): string[] {
    return listIn(text).map((each) => this.idOf('group', 'groups', each));
  }

  report(): IdReport {
    const some = <Item>(items: Iterable<Item>): Item[] => [...items].slice(0, MAX_LISTED);
    const countsOf = (kind: Kind): IdReport['counts'][Kind] => {
      const { exact, matched, added } = this.directories[kind];
      return { exact: exact.size, matched: matched.size, new: added.size };
    };
    return {
      counts: { user: countsOf('user'), group: countsOf('group'), space: countsOf('space') },
      matched: KINDS.flatMap((kind) =>
        some(this.directories[kind].matched).map(([text, match]) => ({ kind, text, ...match })),
      ),
      new: KINDS.flatMap((kind) => some(this.directories[kind].added).map((id) => ({ kind, id }))),
    };
  }

  /** Undefined for a text that fits several, which is reported when its row is read. */
  private userNamed(text: string, email: string | undefined): Known | undefined {
    try {
      const id = this.idOf('user', 'user', text, email);
      const called = this.directories.user.byText.get(folded(id))?.keys() ?? [];
      return [...called].find((known) => known.id === id);
    } catch (error) {
      if (error instanceof BadCell) return undefined;
      throw error;
    }
  }

  private idOf(kind: Kind, column: string, text: string, email?: string): string {
    const directory = this.directories[kind];
    if (kind === 'group' && folded(text) === EVERYONE_ID) return text;
    if (directory.ids.has(text)) directory.exact.add(text);
    if (directory.ids.has(text) || directory.added.has(text)) return text;

    const all = this.isExact ? [] : [...(directory.byText.get(folded(text)) ?? [])];
    const candidates = email === undefined ? all : fitting(all, folded(email));
    const [match, another] = candidates;
    if (!match) return this.add(kind, text);
    if (another) {
      const named = candidates.slice(0, MAX_CANDIDATES).map(([known]) => described(known));
      if (candidates.length > named.length)
        named.push(`one of ${candidates.length - named.length} more`);
      throw new BadCell(
        column,
        `is ${quoted(text)}, which could be the ${kind} ${listed(named, 'or')}. Write the id, or give --exact-ids`,
      );
    }
    const [{ id }, by] = match;
    directory.matched.set(text, { id, by });
    return id;
  }

  private add(kind: Kind, id: string): string {
    const directory = this.directories[kind];
    if (directory.ids.has(id) || directory.added.has(id)) return id;
    directory.added.add(id);
    directory.index(id, { id, emails: [] }, 'id');
    return id;
  }
}

/** A row's email tells namesakes apart, and shows that somebody with another email is not meant. */
function fitting(candidates: [Known, MatchedBy][], email: string): [Known, MatchedBy][] {
  const withEmail = candidates.filter(([{ emails }]) => emails.includes(email));
  if (withEmail.length > 0) return withEmail;
  return candidates.filter(([{ emails }, by]) => by !== 'name' || emails.length === 0);
}

function described({ id, name, emails }: Known): string {
  const details = [name, emails.at(-1)].filter(Boolean).join(', ');
  return details ? `${quoted(id)} (${details})` : quoted(id);
}

/** What an import's record keeps of its matching. */
export function idTotalsOf({ counts }: IdReport): { matchedIds: number; newIds: number } {
  const total = (how: 'matched' | 'new'): number =>
    KINDS.reduce((sum, kind) => sum + counts[kind][how], 0);
  return { matchedIds: total('matched'), newIds: total('new') };
}
