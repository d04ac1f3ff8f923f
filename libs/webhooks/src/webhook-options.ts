import type { ActionDelta } from '@whocould/domain';
import type { ChangeMeaning } from '@whocould/queries';
import type { WebhookRecord } from '@whocould/storage';
import type { CreateWebhookDto, WebhookFormat } from './create-webhook.dto';

export type WebhookOptions = Omit<CreateWebhookDto, 'url'> & { format: WebhookFormat };

type Change = ActionDelta & ChangeMeaning;

export function optionsOf({ options }: WebhookRecord): WebhookOptions {
  return JSON.parse(options) as WebhookOptions;
}

/** Applies the filters that the feed itself lacks. */
export function isWanted(
  { direction, privileged, correction }: WebhookOptions,
  change: Change & { correction?: boolean },
): boolean {
  return (
    (direction === undefined || mayGo(direction, change)) &&
    (privileged === undefined || privileged === change.privileged) &&
    (correction === undefined || correction === (change.correction ?? false))
  );
}

/** An action that became uncertain may have gone either way, unless the roles went only the other way. */
function mayGo(direction: 'gained' | 'lost', change: Change): boolean {
  if (change[direction].length > 0) return true;
  const { rolesBefore, rolesAfter, uncertain } = change;
  const moved = {
    gained: rolesAfter.some((role) => !rolesBefore.includes(role)),
    lost: rolesBefore.some((role) => !rolesAfter.includes(role)),
  };
  return uncertain.length > 0 && (moved[direction] || !(moved.gained || moved.lost));
}
