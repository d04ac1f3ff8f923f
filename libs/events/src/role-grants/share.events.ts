import { distinct, HELD, type LabelDraft, resourceRef, type FactDraft } from '@whocould/domain';
import { ID, listOf, Optional, Required, TEXT, TIMESTAMP } from '@whocould/validation';
import { holderRef, spaceRef } from '../entity-refs';
import { defineEvent } from '../event-family';
import { labelsFor, withExpiry } from '../fact-helpers';
import { HolderData } from '../holder-data';

/** One resource of a space, and who it is shared with. */
export class ShareData extends HolderData {
  @Required(ID) space!: string;
  @Required(ID) resource!: string;
  @Optional(TEXT) resourceName?: string;
}

class ShareGranted extends ShareData {
  @Required(listOf(ID, { least: 1 })) roles!: string[];
  @Optional(TIMESTAMP) until?: string;
}

class ShareRevoked extends ShareData {
  @Optional(listOf(ID, { least: 1 })) roles?: string[];
}

class ShareSet extends ShareData {
  @Required(listOf(ID)) roles!: string[];
}

export const SHARE_EVENTS = {
  'share.granted': defineEvent({
    shape: ShareGranted,
    facts: (data, source) =>
      withExpiry(shareFacts(data, { roles: data.roles, value: HELD }), data.until, source),
    labels: resourceLabels,
    describe: (data, groups) => `it was shared${groups.holder('with', data)}`,
  }),
  'share.revoked': defineEvent({
    shape: ShareRevoked,
    facts: (data) =>
      shareFacts(data, data.roles ? { roles: data.roles, value: null } : { clears: true }),
    labels: resourceLabels,
    describe: (data, groups) => `the share${groups.holder('with', data)} was revoked`,
  }),
  'share.set': defineEvent({
    shape: ShareSet,
    facts: (data) => shareFacts(data, { clears: true, roles: data.roles, value: HELD }),
    labels: resourceLabels,
    describe: (data, groups) => `the share${groups.holder('with', data)} was replaced`,
  }),
};

function resourceLabels({ space, resource, resourceName }: ShareData): LabelDraft[] {
  return labelsFor(resourceRef(space, resource), { name: resourceName });
}

function shareFacts(
  data: ShareData,
  { clears, roles = [], value }: { clears?: true; roles?: string[]; value?: string | null },
): FactDraft[] {
  const entity = resourceRef(data.space, data.resource);
  const target = holderRef(data);
  return [
    { entity: spaceRef(data.space), attribute: 'mention', target: entity },
    { entity: target, attribute: 'mention' },
    ...(clears ? [{ entity, attribute: 'shares-cleared', target } as const] : []),
    ...distinct(roles).map((item): FactDraft => ({
      entity,
      attribute: 'share',
      target,
      item,
      value,
    })),
  ];
}
