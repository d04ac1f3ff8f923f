import { EVERYONE_ID } from '@whocould/domain';

/** Names groups within the sentence that describes an event. */
export class GroupPhrases {
  constructor(private readonly nameOf: (id: string) => string) {}

  the(group: string): string {
    return `the group ${this.nameOf(group)}`;
  }

  /** Such as " to the group Auditors". Empty for a user, whom the sentence is already about. */
  holder(preposition: string, { group }: { group?: string }): string {
    if (group === undefined) return '';
    return ` ${preposition} ${group === EVERYONE_ID ? group : this.the(group)}`;
  }
}
