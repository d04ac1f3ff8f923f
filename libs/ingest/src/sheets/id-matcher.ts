import {
  type EntityRef,
  isEffectiveAt,
  EVERYONE_ID,
  foldCase,
  getOrAdd,
  formatList,
  quote,
  type Redactor,
  toLookalikeKeys,
} from '@whocould/domain';
import type { TenantViews } from '@whocould/storage';
import type { RowCells } from './columns';
import { CellError } from '../grid/grid';
import type { SheetOptions } from './options';
import { splitList } from './vocabulary';
import { parseNamedAddress, unwrapId } from './wrapped-ids';

export const KIND_BY_COLUMN = {
  user: 'user',
  owner: 'user',
  group: 'group',
  subgroup: 'group',
  parent_group: 'group',
  via_group: 'group',
  space: 'space',
} as const;

const KINDS = ['user', 'group', 'space'] as const;
type Kind = (typeof KINDS)[number];
type MatchedBy = 'id' | 'email' | 'name';

const WILDCARDS = [
  [
    'user',
    /^(\*|everyone|everybody|anyone|all users|jeder|tout le monde)$/i,
    'For all users, put everyone in a column "group".',
  ],
  ['space', /^(\*|all|all spaces|alle|tous)$/i, 'Give a row for each space that is meant.'],
] as const;
const MAX_LISTED = 100;
const MAX_CANDIDATES = 10;
/** Unlike an id, a person's name has a space in it, or is in a script that needs none. */
const PERSONAL_NAME = /[\s\p{sc=Han}\p{sc=Hangul}]/u;

export interface IdMatchReport {
  /** Per kind: how many ids matched exactly, matched in another way, or are new. */
  readonly counts: Record<Kind, Record<'exact' | 'matched' | 'new', number>>;
  /** Up to 100 of each kind. */
  readonly matched: readonly { kind: Kind; text: string; id: string; by: MatchedBy }[];
  readonly new: readonly { kind: Kind; id: string }[];
}

interface KnownEntity {
  readonly id: string;
  readonly emails: string[];
  name?: string;
}

/** The entities of one kind, indexed by id and by every name and email they have ever had. */
class EntityIndex {
  readonly ids = new Set<string>();
  readonly byText = new Map<string, Map<KnownEntity, MatchedBy>>();
  /** How the file's values were resolved. */
  readonly exact = new Set<string>();
  readonly matched = new Map<string, { id: string; by: MatchedBy }>();
  readonly added = new Set<string>();

  index(text: string, known: KnownEntity, by: MatchedBy): void {
    const called = getOrAdd(this.byText, foldCase(text), () => new Map<KnownEntity, MatchedBy>());
    if (!called.has(known)) called.set(known, by);
  }

  findById(id: string): KnownEntity | undefined {
    return [...(this.byText.get(foldCase(id))?.keys() ?? [])].find((known) => known.id === id);
  }
}

/** Resolves a cell to an id: the exact id, or else the one entity with that id, email or name in any case. */
export class IdMatcher {
  private readonly indexes = {
    user: new EntityIndex(),
    group: new EntityIndex(),
    space: new EntityIndex(),
  };
  private redactor: Redactor | undefined;

  /** Folded names that the import's rows give with several emails. Each email is then a person. */
  private readonly namesakes = new Set<string>();
  private readonly isExact: boolean;

  constructor(private readonly options: Pick<SheetOptions, 'exactIds' | 'hidesLedger'>) {
    this.isExact = options.exactIds === true;
  }

  async load(views: TenantViews, redactor?: Redactor): Promise<void> {
    this.redactor = redactor;
    const { position, lastRetraction } = views.offset;
    for (const kind of KINDS) {
      const directory = this.indexes[kind];
      const entities = await views.entities.findByKind(kind);
      const onRecord =
        lastRetraction > 0
          ? await views.facts.filterOnRecord(
              entities.map(({ key }) => key),
              position,
            )
          : undefined;
      const byKey = new Map<number, KnownEntity>();
      for (const { key, id } of entities.filter((each) => onRecord?.has(each.key) ?? true)) {
        const known = { id, emails: [] };
        byKey.set(key, known);
        directory.ids.add(id);
        directory.index(id, known, 'id');
      }
      for (const label of this.isExact ? [] : await views.labels.findByKind(kind)) {
        const known = byKey.get(label.key);
        if (!known || !isEffectiveAt(label, position)) continue;
        directory.index(label.text, known, label.field);
        if (label.field === 'email') known.emails.push(foldCase(label.text));
        else known.name = label.text;
      }
    }
  }

  /** For a row that creates a user or a space: treats it as new even if another entity has that name. */
  registerNew(kind: Kind, given: string): void {
    const text = this.recallErased(kind, given);
    const matches = [...(this.indexes[kind].byText.get(foldCase(text))?.values() ?? [])];
    if (!matches.some((by) => by !== 'name')) this.add(kind, text);
  }

  isOnRecord(kind: Kind, text: string): boolean {
    const { ids, byText, added } = this.indexes[kind];
    const called = byText.get(foldCase(text))?.keys() ?? [];
    return ids.has(text) || [...called].some(({ id }) => !added.has(id));
  }

  /** Finds the people who share a name, in a user column that holds names beside a column of emails. */
  learnNamesakes(rows: Iterable<RowCells>): void {
    if (this.isExact) return;
    const { byText } = this.indexes.user;
    const mailboxes = new Map<string, string>();
    for (const { user, email } of rows) {
      if (user === undefined || email === undefined || !PERSONAL_NAME.test(user)) continue;
      const mailbox = toMailbox(email);
      const name = foldCase(user);
      const stored = [...(byText.get(name) ?? [])].find(([, by]) => by === 'id')?.[0];
      const isOther = stored?.emails.length
        ? !stored.emails.map(toMailbox).includes(mailbox)
        : getOrAdd(mailboxes, name, () => mailbox) !== mailbox;
      if (isOther) this.namesakes.add(name);
    }
  }

  /** Learns the names and emails that the import's own rows give, so that its other rows may use them. */
  learnLabels(rows: Iterable<RowCells>): void {
    if (this.isExact) return;
    const labelled = new Map<string, RowCells & { user: string }>();
    const labelOwners = new Map<string, string>();
    for (const row of rows) {
      const { user, name, email } = this.tellApart(this.unwrap(row));
      if (user === undefined || (name ?? email) === undefined) continue;
      labelled.set(JSON.stringify([user, name, email]), { user, name, email });
      for (const label of [name, email]) {
        if (label !== undefined && foldCase(label) !== foldCase(user))
          labelOwners.set(foldCase(label), user);
      }
    }
    const directory = this.indexes.user;
    for (const { user, name, email } of labelled.values()) {
      // Skip a value that is another row's name or email. It is matched later, once all of them are known.
      if (labelOwners.has(foldCase(user)) && !directory.ids.has(user)) continue;
      const known = this.findUser(user, email);
      if (known && name !== undefined) directory.index(name, known, 'name');
      if (!known || email === undefined) continue;
      directory.index(email, known, 'email');
      if (!known.emails.includes(foldCase(email))) known.emails.push(foldCase(email));
    }
  }

  /** Replaces names in the cells with ids. Throws `CellError` for an ambiguous name. */
  match(given: RowCells): RowCells {
    const cells = this.tellApart(this.unwrap(given));
    this.refuseWildcards(cells);
    const matched = { ...cells };
    for (const [column, kind] of Object.entries(KIND_BY_COLUMN) as [keyof RowCells, Kind][]) {
      const text = cells[column];
      if (text !== undefined)
        matched[column] = this.resolveId(
          kind,
          column,
          text,
          column === 'user' ? cells.email : undefined,
        );
    }
    return matched;
  }

  resolveGroups(text: string): string[] {
    return splitList(text).map((each) => this.resolveId('group', 'groups', each));
  }

  /** Each new user who looks like one on record, with the id of that one. */
  findLookalikeUsers(): [added: string, known: string][] {
    const { byText, ids, added } = this.indexes.user;
    if (ids.size === 0 || added.size === 0) return [];
    const addedByKey = new Map(
      [...added].flatMap((id) => toLookalikeKeys('user', id, 'sought').map((key) => [key, id])),
    );
    const found = new Map<string, string>();
    for (const [text, called] of byText) {
      const known = [...called.keys()].find(({ id }) => ids.has(id));
      for (const key of known ? toLookalikeKeys('user', text, 'filed') : []) {
        const id = addedByKey.get(key);
        if (known && id !== undefined) found.set(id, known.id);
      }
    }
    return [...found];
  }

  /** For after rows were refused: a new id counts as added only if some event still names it. */
  keepAdded(refs: readonly EntityRef[]): void {
    for (const kind of KINDS) {
      const named = new Set(refs.flatMap((ref) => (ref.kind === kind ? ref.id : [])));
      const { added } = this.indexes[kind];
      for (const id of added) if (!named.has(id)) added.delete(id);
    }
  }

  report(): IdMatchReport {
    const some = <Item>(items: Iterable<Item>): Item[] => [...items].slice(0, MAX_LISTED);
    const countsOf = (kind: Kind): IdMatchReport['counts'][Kind] => {
      const { exact, matched, added } = this.indexes[kind];
      return { exact: exact.size, matched: matched.size, new: added.size };
    };
    return {
      counts: { user: countsOf('user'), group: countsOf('group'), space: countsOf('space') },
      matched: KINDS.flatMap((kind) =>
        some(this.indexes[kind].matched).map(([text, match]) => ({ kind, text, ...match })),
      ),
      new: KINDS.flatMap((kind) => some(this.indexes[kind].added).map((id) => ({ kind, id }))),
    };
  }

  /** Takes the ids out of what other programs wrap them in, unless the ledger knows the whole text. */
  private unwrap(given: RowCells): RowCells {
    if (this.isExact) return given;
    let cells = given;
    for (const kind of KINDS) {
      const text = given[kind] ?? '';
      const id = unwrapId(text);
      const address = kind === 'user' ? parseNamedAddress(id) : undefined;
      if ((id === text && !address) || this.isOnRecord(kind, text)) continue;
      cells = { ...cells, [kind]: address?.email ?? id };
      // In a table of events, the type decides whether a row may have a name.
      if (address && given.type === undefined) cells.name ??= address.name;
    }
    return cells;
  }

  /** Stored as a new id, such a word would leave out everyone or every space that it stands for. */
  private refuseWildcards(cells: RowCells): void {
    for (const [kind, pattern, advice] of this.isExact ? [] : WILDCARDS) {
      const text = cells[kind] ?? '';
      if (pattern.test(text) && !this.isOnRecord(kind, text))
        throw new CellError(
          kind,
          `is ${quote(text)}. ${advice} If it really is an id, give --exact-ids`,
        );
    }
  }

  private tellApart(cells: RowCells): RowCells {
    const { user = '', email, name = user } = cells;
    return email !== undefined && this.namesakes.has(foldCase(user))
      ? { ...cells, user: email, name }
      : cells;
  }

  /** Undefined for an ambiguous name, which is reported when its row is read. */
  private findUser(text: string, email: string | undefined): KnownEntity | undefined {
    try {
      return this.indexes.user.findById(this.resolveId('user', 'user', text, email));
    } catch (error) {
      if (error instanceof CellError) return undefined;
      throw error;
    }
  }

  private resolveId(kind: Kind, column: string, given: string, email?: string): string {
    const text = this.recallErased(kind, given, email);
    const directory = this.indexes[kind];
    if (kind === 'group' && foldCase(text) === EVERYONE_ID) return text;
    if (directory.ids.has(text)) directory.exact.add(text);
    if (directory.ids.has(text) || directory.added.has(text)) return text;

    const all = this.isExact ? [] : [...(directory.byText.get(foldCase(text)) ?? [])];
    const candidates = email === undefined ? all : filterByEmail(all, foldCase(email));
    const [match, another] = candidates;
    if (!match) return this.add(kind, text);
    if (another && this.options.hidesLedger)
      throw new CellError(
        column,
        `is ${quote(text)}, which could be several ${kind}s. Write the id`,
      );
    if (another) {
      const named = candidates.slice(0, MAX_CANDIDATES).map(([known]) => describeEntity(known));
      if (candidates.length > named.length)
        named.push(`one of ${candidates.length - named.length} more`);
      throw new CellError(
        column,
        `is ${quote(text)}, which could be the ${kind} ${formatList(named, 'or')}. Write the id, or give --exact-ids`,
      );
    }
    const [{ id }, by] = match;
    directory.matched.set(text, { id, by });
    return id;
  }

  /** Lets an erased person be matched by their text as before. Returns their pseudonym for their old id. */
  private recallErased(kind: Kind, text: string, email?: string): string {
    if (kind !== 'user' || !this.redactor) return text;
    const directory = this.indexes.user;
    for (const label of this.isExact ? [] : [text, email ?? '']) {
      for (const id of this.redactor.ownersOf(label)) {
        const known = directory.findById(id);
        const isEmail = label.includes('@');
        if (known) directory.index(label, known, isEmail ? 'email' : 'name');
        // Not last, since the last email is the one that messages show.
        if (isEmail && known?.emails.includes(foldCase(label)) === false)
          known.emails.unshift(foldCase(label));
      }
    }
    const user = this.redactor.user(text);
    // Someone who was only an actor has no access, so their old id still means the user whom it matches.
    const meansAnother =
      !this.isExact && !directory.ids.has(user) && directory.byText.has(foldCase(text));
    return meansAnother ? text : user;
  }

  private add(kind: Kind, id: string): string {
    const directory = this.indexes[kind];
    if (directory.ids.has(id) || directory.added.has(id)) return id;
    directory.added.add(id);
    directory.index(id, { id, emails: [] }, 'id');
    return id;
  }
}

/** The part before the @, which stays the same when a company changes its domain. */
function toMailbox(email: string): string {
  return foldCase(email).replace(/@.*/, '');
}

/** Uses the row's email to tell namesakes apart, and to rule out a namesake with a different email. */
function filterByEmail(
  candidates: [KnownEntity, MatchedBy][],
  email: string,
): [KnownEntity, MatchedBy][] {
  const withEmail = candidates.filter(([{ emails }]) => emails.includes(email));
  if (withEmail.length > 0) return withEmail;
  return candidates.filter(([{ emails }, by]) => by !== 'name' || emails.length === 0);
}

function describeEntity({ id, name, emails }: KnownEntity): string {
  const details = [name, emails.at(-1)].filter(Boolean).join(', ');
  return details ? `${quote(id)} (${details})` : quote(id);
}

/** The totals that are stored in the import's record. */
export function countIdTotals({ counts }: IdMatchReport): { matchedIds: number; newIds: number } {
  const total = (how: 'matched' | 'new'): number =>
    KINDS.reduce((sum, kind) => sum + counts[kind][how], 0);
  return { matchedIds: total('matched'), newIds: total('new') };
}
