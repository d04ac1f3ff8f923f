import type { Issue } from '@whocould/domain';
import type { EventFamily } from '../event-family';
import { Optional, Required } from '../validation/fields';
import { ID, orNull, TEXT, TIMESTAMP } from '../validation/rules';

class SpaceData {
  @Required(ID) space!: string;
}

class SpaceDetails extends SpaceData {
  @Optional(orNull(ID)) owner?: string | null;
  @Optional(TEXT) name?: string;
}

class SpaceCreated extends SpaceDetails {
  @Required(ID) type!: string;
}

class SpaceUpdated extends SpaceDetails {
  @Optional(ID) type?: string;
  @Optional(TIMESTAMP) until?: string;
}

function ownershipIssues({ owner, until }: SpaceUpdated): Issue[] {
  return until !== undefined && typeof owner !== 'string'
    ? [{ field: 'data.until', message: 'ends an ownership, so it needs "owner"' }]
    : [];
}

export const SPACE_CHANGES: EventFamily = {
  name: 'space-changes',
  shapes: {
    'space.created': SpaceCreated,
    'space.updated': SpaceUpdated,
    'space.deleted': SpaceData,
  },
  crossChecks: { 'space.updated': ownershipIssues },
};
