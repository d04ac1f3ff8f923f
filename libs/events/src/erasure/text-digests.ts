import { hash } from 'node:crypto';
import { distinct, foldCase } from '@whocould/domain';
import { isPlaceholder, toPhrase } from './words';

/** A shorter phrase is part of too many other texts, and so is replaced only where it stands alone. */
export const MIN_PHRASE_LENGTH = 3;

/** What identifies one person. */
export interface PersonalTexts {
  /** Left out if the id stays. */
  readonly id?: string;
  readonly subjects: readonly string[];
  /** Names, emails and the like. */
  readonly labels: readonly string[];
  /** The ids of other users that resemble these texts, and must not be taken for them. */
  readonly otherIds?: readonly string[];
}

/** Salted digests, each of which compares texts as the ledger does in that role. */
export class TextDigests {
  constructor(private readonly salt: string) {}

  id(id: string): string {
    return this.digest('id', id);
  }

  otherId(id: string): string {
    return this.digest('other', id);
  }

  subject(subject: string): string {
    return this.digest('subject', subject.toLowerCase());
  }

  label(text: string): string {
    return this.digest('label', foldCase(text));
  }

  /** It shows the phrase's length, so that a search need hash only the phrases of that length. */
  phrase(phrase: string): string {
    return this.digest(`phrase-${phrase.length}`, phrase);
  }

  /** For an event's id or source. */
  hex(text: string): string {
    return hash('sha256', `${this.salt}\0${text}`, 'hex').slice(0, 32);
  }

  of({ id, subjects, labels, otherIds = [] }: PersonalTexts): string[] {
    const personal = (texts: readonly string[]): string[] =>
      texts.filter((text) => text !== '' && !isPlaceholder(text));
    const ids = personal(id === undefined ? [] : [id]);
    const phrases = personal([...ids, ...subjects, ...labels]).map(toPhrase);
    return distinct([
      ...ids.map((each) => this.id(each)),
      ...personal(subjects).map((each) => this.subject(each)),
      ...personal([...ids, ...labels]).map((each) => this.label(each)),
      ...phrases
        .filter(({ length }) => length >= MIN_PHRASE_LENGTH)
        .map((each) => this.phrase(each)),
      ...otherIds.map((each) => this.otherId(each)),
    ]).sort();
  }

  private digest(kind: string, text: string): string {
    return `${kind}:${this.hex(`${kind}\0${text}`)}`;
  }
}

export function phraseLengthOf(digest: string): number | undefined {
  const length = /^phrase-(\d+):/.exec(digest)?.[1];
  return length === undefined ? undefined : Number(length);
}
