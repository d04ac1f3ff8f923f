import {
  distinct,
  type EntityKey,
  findIdError,
  foldCase,
  lastMomentAt,
  subjectLinksAt,
  type ValidTime,
} from '@whocould/domain';
import type { ReadSnapshot } from './read-snapshot';

const CLUES = ['subject', 'user', 'email'] as const;
type Clue = (typeof CLUES)[number];

export interface IdentifiedUser {
  readonly id: string;
  readonly name: string | null;
  readonly matchedBy: Clue;
}

/**
 * The active user who has this subject, id or email now. One that they once had does not count, since it may
 * have passed to someone else, and one that fits several users identifies nobody.
 */
export async function identifyUser(
  snapshot: ReadSnapshot,
  clues: Partial<Record<Clue, string>>,
  at: ValidTime,
): Promise<IdentifiedUser | undefined> {
  for (const clue of CLUES) {
    const text = clues[clue];
    if (text === undefined || findIdError(text)) continue;
    const people = await snapshot.history().loadPeople(await FINDERS[clue](snapshot, text, at));
    const [only, another] = people.filter(
      (person) => person.statusAt(lastMomentAt(at)).status === 'active',
    );
    if (another || (!only && people.length > 0)) return undefined;
    if (!only) continue;
    const { key } = only.ownHistory;
    const names = await snapshot.names([key]);
    return { id: names.id(key), name: names.label(key, at), matchedBy: clue };
  }
  return undefined;
}

const FINDERS: Record<
  Clue,
  (snapshot: ReadSnapshot, text: string, at: ValidTime) => Promise<EntityKey[]>
> = {
  async subject(snapshot, text, at) {
    const { entities, facts } = snapshot.views;
    const [subject] = await entities.find([{ kind: 'subject', id: text.toLowerCase() }]);
    if (!subject) return [];
    // The user may have been given an earlier subject, which was then renamed to this one.
    const subjects = new Set([subject.key]);
    const users = new Set<EntityKey>();
    for (const each of subjects) {
      for (const { key, kind } of await facts.findReferrers([each])) {
        if (kind === 'subject') subjects.add(key);
        if (kind === 'user') users.add(key);
      }
    }
    const history = snapshot.history();
    await history.loadPeople([...users]);
    return [...users].filter(
      (user) =>
        subjectLinksAt(history, history.entityHistory(user), lastMomentAt(at)).at(-1)?.target ===
        subject.key,
    );
  },

  async user(snapshot, text) {
    return [...(await snapshot.findKeys('user', [text])).values()];
  },

  async email(snapshot, text, at) {
    const keys = distinct(
      (await snapshot.views.labels.findByText('user', [text])).map(({ key }) => key),
    );
    const names = await snapshot.names(keys);
    return keys.filter((key) => foldCase(names.label(key, at, 'email') ?? '') === foldCase(text));
  },
};
