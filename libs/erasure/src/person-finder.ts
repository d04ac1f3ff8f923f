import { distinct } from '@whocould/domain';
import { type EventCatalog, isPlaceholder, type PersonalDetails } from '@whocould/events';
import type { LogEntry } from '@whocould/storage';

interface PersonFields {
  readonly user?: string;
  readonly owner?: string | null;
  readonly subject?: string;
  readonly oldSubject?: string;
  readonly newSubject?: string;
}

/** Gathers every name, email and subject that the log ever gave a user, retracted events included. */
export class PersonFinder {
  /** Someone may have made changes, used something or owned an app without being a user. */
  isNamed = false;
  private readonly own: PersonalDetails[] = [];
  /** What was said of subjects alone, which may turn out to be theirs. */
  private readonly unowned: PersonalDetails[] = [];

  constructor(
    private readonly id: string,
    private readonly catalog: EventCatalog,
  ) {}

  add({ event: text }: LogEntry): void {
    // An escape or base64 may hide the id.
    if (!text.includes(this.id) && !/\\|ubject|data_base64/.test(text)) return;
    const event = JSON.parse(text) as Record<string, unknown>;
    const { parser } = this.catalog;
    const { actor, changes } = parser.parse(event);
    if (actor === this.id) this.isNamed = true;
    for (const change of changes) {
      const { user, owner, subject, oldSubject, newSubject } = change.data as PersonFields;
      if (user === this.id || owner === this.id) this.isNamed = true;
      this.keep({
        user,
        subjects: [subject, oldSubject, newSubject].filter((each) => each !== undefined),
        labels: this.catalog
          .labelsOf(change)
          .flatMap(({ entity, text }) => (entity.kind === 'user' ? text : [])),
      });
    }
    const details = parser.translatorOf(event)?.personOf(event);
    if (details) this.keep(details);
  }

  /** Follows each reassignment of a subject, in both directions. */
  details(): { subjects: string[]; labels: string[] } {
    const found = new Set(this.own);
    const subjects = new Set<string>();
    for (const details of found) {
      for (const subject of details.subjects.map((each) => each.toLowerCase())) {
        if (subjects.has(subject)) continue;
        subjects.add(subject);
        for (const other of this.unowned)
          if (other.subjects.some((each) => each.toLowerCase() === subject)) found.add(other);
      }
    }
    const all = (field: 'subjects' | 'labels'): string[] =>
      distinct([...found].flatMap((each) => each[field])).filter(
        (text) => text !== '' && !isPlaceholder(text),
      );
    return { subjects: all('subjects'), labels: all('labels') };
  }

  private keep(details: PersonalDetails): void {
    const size = details.subjects.length + details.labels.length;
    if (details.user === this.id && size > 0) this.own.push(details);
    else if (details.user === undefined && size > 1) this.unowned.push(details);
  }
}
