import type { ValidationIssue, FactDraft } from '@whocould/domain';
import { ID, Optional, orNull, Required, TEXT, TIMESTAMP, USER_ID } from '@whocould/validation';
import { spaceRef, userRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor, factsOrMention, withExpiry } from '../fact-helpers';

class SpaceData {
  @Required(ID) space!: string;
}

class SpaceDetails extends SpaceData {
  @Optional(orNull(USER_ID)) owner?: string | null;
  @Optional(TEXT) name?: string;
}

class SpaceCreated extends SpaceDetails {
  @Required(ID) type!: string;
}

class SpaceUpdated extends SpaceDetails {
  @Optional(ID) type?: string;
  @Optional(TIMESTAMP) until?: string;
}

export const SPACE_EVENTS = {
  'space.created': defineEvent({
    shape: SpaceCreated,
    facts: ({ space, type, owner = null }) => [
      { entity: spaceRef(space), attribute: 'created' },
      ...detailFacts({ space, type, owner }),
    ],
    labels: (data) => labelsFor(spaceRef(data.space), data),
    describe: () => 'the space was created',
  }),
  'space.updated': defineEvent({
    shape: SpaceUpdated,
    check: checkOwnershipEnd,
    facts: (data, source) =>
      factsOrMention(spaceRef(data.space), withExpiry(detailFacts(data), data.until, source)),
    labels: (data) => labelsFor(spaceRef(data.space), data),
    describe: describeUpdate,
  }),
  'space.deleted': defineEvent({
    shape: SpaceData,
    facts: ({ space }) => [{ entity: spaceRef(space), attribute: 'deleted' }],
    describe: () => 'the space was deleted',
  }),
};

function checkOwnershipEnd({ owner, until }: SpaceUpdated): ValidationIssue[] {
  return until !== undefined && typeof owner !== 'string'
    ? [{ field: 'data.until', message: 'ends an ownership, so it needs "owner"' }]
    : [];
}

function detailFacts({ space, type, owner }: SpaceUpdated): FactDraft[] {
  const entity = spaceRef(space);
  const facts: FactDraft[] = [];
  if (type !== undefined) facts.push({ entity, attribute: 'type', value: type });
  if (owner === null) facts.push({ entity, attribute: 'owner' });
  if (typeof owner === 'string') {
    facts.push({ entity, attribute: 'owner', target: userRef(owner) });
    facts.push({ entity: userRef(owner), attribute: 'mention', target: entity });
  }
  return facts;
}

function describeUpdate({ owner, type }: SpaceUpdated): string {
  if (owner === undefined)
    return type === undefined ? 'the space was updated' : `the space's type was set to ${type}`;
  return type === undefined
    ? "the space's owner was changed"
    : "the space's owner and type were set";
}
