import {
  distinct,
  type EventIdentity,
  getOrAdd,
  MAX_ID_LENGTH,
  SHEET_SOURCE,
} from '@whocould/domain';
import { MAX_TEXT_LENGTH } from '@whocould/validation';
import type { PersonErased } from './erasure.events';
import { MIN_PHRASE_LENGTH, phraseLengthOf, TextDigests } from './text-digests';
import { splitIntoRuns, type Word } from './words';

const MAX_REMEMBERED = 20_000;
const MAX_REMEMBERED_LENGTH = 300;
/** What may stand next to a person's text within an actor, as in `oidc:SUBJECT` or `Name <email>`. */
const ACTOR_BOUNDARY = /^[\s:<>(),"]?$/;

interface ErasedPerson extends Pick<PersonErased, 'user' | 'pseudonym'> {
  /** Which of the tenant's erasures this is. */
  readonly order: number;
}

interface Match {
  readonly start: number;
  readonly end: number;
  readonly isOneWord: boolean;
  readonly person: ErasedPerson;
}

/** Knows the text of erased people by its digests, and says what takes its place. */
export class ErasedPeople {
  private readonly digests: TextDigests;
  private readonly byDigest = new Map<string, ErasedPerson>();
  private readonly usersByDigest = new Map<string, string[]>();
  private readonly pseudonyms = new Map<string, string>();
  private readonly phraseLengths = new Set<number>();
  private readonly maxPhraseLength: number;
  /** Most strings of one input repeat. */
  private readonly harmless = new Set<string>();

  /** Oldest first. Where two people had the same text, it stays with the first. */
  constructor(erasures: readonly Omit<PersonErased, 'reason' | 'redacted'>[]) {
    this.digests = new TextDigests(erasures[0]?.salt ?? '');
    for (const [order, { user, pseudonym, digests }] of erasures.entries()) {
      this.pseudonyms.set(user, pseudonym);
      for (const digest of digests) {
        if (!this.byDigest.has(digest)) this.byDigest.set(digest, { user, pseudonym, order });
        getOrAdd(this.usersByDigest, digest, () => []).push(user);
        this.phraseLengths.add(phraseLengthOf(digest) ?? 0);
      }
    }
    this.maxPhraseLength = Math.max(0, ...this.phraseLengths);
  }

  /** Only the exact id changes, since two ids that look alike are two users. */
  user(id: string): string {
    return this.byDigest.get(this.digests.id(id))?.pseudonym ?? id;
  }

  /** Undefined for a user who was not erased. */
  pseudonymOf(user: string): string | undefined {
    return this.pseudonyms.get(this.user(user));
  }

  pseudonymOfSubject(subject: string): string | undefined {
    return this.byDigest.get(this.digests.subject(subject))?.pseudonym;
  }

  /** Each subject gets a placeholder of its own, because licences follow subjects. */
  subject(subject: string): string {
    const digest = this.digests.subject(subject);
    const person = this.byDigest.get(digest);
    return person ? person.pseudonym + digest.slice(-8) : subject;
  }

  /** In the order of their erasures. */
  ownersOf(text: string): string[] {
    const users = this.usersByDigest.get(this.digests.label(text)) ?? [];
    return distinct(users.map((user) => this.user(user)));
  }

  /** Stricter than `text`, since a part of another actor's name must not be put down to the person. */
  actor(actor: string): string {
    const user = this.user(actor);
    if (user !== actor || this.byDigest.has(this.digests.otherId(actor))) return user;
    const [owner] = this.ownersOf(actor);
    if (owner !== undefined) return owner;
    return replaceMatches(
      actor,
      this.findMatches(splitIntoRuns(actor)).filter(({ start, end, isOneWord }) =>
        isOneWord
          ? /^(\w+:)?$/.test(actor.slice(0, start)) && end === actor.length
          : ACTOR_BOUNDARY.test(actor.charAt(start - 1)) && ACTOR_BOUNDARY.test(actor.charAt(end)),
      ),
    );
  }

  /** Replaces the people's text wherever it stands as whole words. */
  text(text: string): string {
    if (this.harmless.has(text)) return text;
    const runs = splitIntoRuns(text);
    const matches = this.findMatches(runs);
    const isShort =
      runs.flat().reduce((sum, { folded }) => sum + folded.length, 0) < MIN_PHRASE_LENGTH;
    const whole = isShort || matches.length > 0 ? this.pseudonymOfWhole(text) : undefined;
    const replaced = whole ?? replaceMatches(text, matches);
    if (this.harmless.size >= MAX_REMEMBERED) this.harmless.clear();
    if (replaced === text && text.length <= MAX_REMEMBERED_LENGTH) this.harmless.add(text);
    return replaced;
  }

  /** The ledger's own sources make ids that hold no text, and depend on their form. */
  identity(identity: EventIdentity): EventIdentity {
    if (identity.source.startsWith('whocould/')) return identity;
    const source = identity.source === SHEET_SOURCE ? SHEET_SOURCE : this.eventId(identity.source);
    const id = this.eventId(identity.id);
    return source === identity.source && id === identity.id ? identity : { source, id };
  }

  /** An id is replaced whole, so that two stay apart. The suffix of an event that was stored again stays. */
  eventId(id: string): string {
    const base = id.replace(/~\d{1,9}$/, '');
    if (this.text(base) === base) return id;
    return `erased-${this.digests.hex(base)}${id.slice(base.length)}`;
  }

  private pseudonymOfWhole(text: string): string | undefined {
    return this.byDigest.get(this.digests.label(text))?.pseudonym ?? this.pseudonymOfSubject(text);
  }

  private findMatches(runs: readonly Word[][]): Match[] {
    const matches: Match[] = [];
    for (const words of runs) {
      for (const [first, { start }] of words.entries()) {
        let phrase = '';
        for (let last = first, word = words[last]; word; word = words[++last]) {
          phrase = last === first ? word.folded : `${phrase} ${word.folded}`;
          if (phrase.length > this.maxPhraseLength) break;
          if (!this.phraseLengths.has(phrase.length)) continue;
          const person = this.byDigest.get(this.digests.phrase(phrase));
          if (person) matches.push({ start, end: word.end, isOneWord: last === first, person });
        }
      }
    }
    return matches;
  }
}

/** Of matches that overlap, the earlier erasure wins and then the longer, as if each erasure ran in turn. */
function replaceMatches(text: string, matches: Match[]): string {
  if (matches.length === 0) return text;
  const taken = new Uint8Array(text.length);
  const chosen = matches
    .sort((a, b) => a.person.order - b.person.order || b.end - b.start - (a.end - a.start))
    .filter(
      ({ start, end }) => !taken.subarray(start, end).includes(1) && taken.fill(1, start, end),
    )
    .sort((a, b) => a.start - b.start);
  const parts = chosen.map(
    ({ start, person }, n) => text.slice(chosen[n - 1]?.end ?? 0, start) + person.pseudonym,
  );
  // A pseudonym may be longer than a name, and the event must stay within the limit that it met.
  const limit = [MAX_ID_LENGTH, MAX_TEXT_LENGTH].find((each) => text.length <= each);
  const replaced = parts.join('') + text.slice(chosen.at(-1)?.end);
  return limit === undefined || replaced.length <= limit
    ? replaced
    : `${replaced.slice(0, limit - 1).toWellFormed()}…`;
}
