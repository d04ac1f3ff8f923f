import { hash } from 'node:crypto';
import type { ErrorDetails } from '@whocould/domain';
import {
  changeEvent,
  type FeedChange,
  type FeedEvent,
  feedEvent,
  feedRestartedEvent,
  formatReadableIso,
  type TimedChange,
  type UserFields,
} from '@whocould/queries';

/** One thing to tell a receiver: as an event for programs, and as lines for people. */
export interface WebhookMessage {
  readonly event: FeedEvent;
  readonly lines: readonly string[];
}

export function changeMessage(tenant: string, change: FeedChange): WebhookMessage {
  const note = change.correction ? ' This corrects the past.' : '';
  return {
    event: changeEvent(tenant, change),
    lines: [
      personOf(change),
      change.summary,
      `From ${formatReadableIso(change.from)}, in ${tenant}.${note}`,
    ],
  };
}

export function dueMessage(tenant: string, change: TimedChange): WebhookMessage {
  const { user, space, at } = change;
  const id = `due-${hash('sha256', JSON.stringify([user, space, at])).slice(0, 32)}`;
  return {
    event: feedEvent(tenant, { id, type: 'access.took-effect', subject: user, data: change }),
    lines: [personOf(change), change.summary, `From ${formatReadableIso(at)}, in ${tenant}.`],
  };
}

export function restartMessage(
  tenant: string,
  cursor: string,
  next: string,
  cause: ErrorDetails,
): WebhookMessage {
  return {
    event: feedRestartedEvent(tenant, cursor, next, cause),
    lines:
      cause.resumeAfter === undefined
        ? [
            `The change feed of ${tenant} has started afresh.`,
            'Some changes may not have been reported here.',
          ]
        : [`A person was erased from ${tenant}.`, 'Earlier messages here may name them.'],
  };
}

export function testMessage(tenant: string, webhook: string, id: string): WebhookMessage {
  return {
    event: feedEvent(tenant, { id, type: 'webhook.test', data: { webhook } }),
    lines: [`This is a test of the webhook ${webhook} in ${tenant}.`, 'No access has changed.'],
  };
}

function personOf({ user, userName, userEmail }: UserFields): string {
  return userName === null ? user : `${userName} (${userEmail ?? user})`;
}
