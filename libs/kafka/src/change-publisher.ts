import { hasCode, messageOf } from '@whocould/domain';
import { type Answer, decodeFeedCursor, type FeedChange, type Questions } from '@whocould/queries';
import { type Outbox, type Store, usablePosition } from '@whocould/storage';
import { backOff, pause } from './pause';
import type { Observer, Outgoing, Sender } from './ports';

const CHANGES_PER_TURN = '1000';
const SWEEP_MS = 250;
const OF_ONE_TENANT = ['projection-failed', 'views-diverged', 'store-too-new'] as const;
const HEADERS = { 'content-type': 'application/cloudevents+json; charset=utf-8' };

/** Sends every tenant's feed to a topic: in order, at least once, from a stored cursor. */
export class ChangePublisher {
  /** Why it is not publishing, while it is not. */
  trouble: string | undefined;
  /** Changes still to be sent, as of the last sweep. */
  backlog = 0;
  private outbox: Outbox | undefined;
  private roused = new AbortController();

  constructor(
    private readonly topic: string,
    private readonly ledger: { store: Store; questions: Questions },
    private readonly sender: Sender,
    private readonly observer: Observer,
  ) {}

  /** Saves the wait for the next sweep. */
  wake(): void {
    this.roused.abort();
  }

  async run(stop: AbortSignal): Promise<void> {
    stop.addEventListener('abort', () => this.wake());
    for (let failures = 0; !stop.aborted;) {
      this.roused = new AbortController();
      const { sent, failure } = await this.sweep(stop).catch((error: unknown) => ({
        sent: false,
        failure: error,
      }));
      this.trouble = failure === undefined ? undefined : 'it cannot publish; the log has the cause';
      if (failure !== undefined) {
        this.observer.log.error(
          { cause: messageOf(failure) },
          'changes could not be published, and will be tried again',
        );
      } else failures = 0;
      if (sent) continue;
      await (failure === undefined
        ? pause(SWEEP_MS, this.roused.signal)
        : backOff(failures++, stop));
    }
  }

  /** One turn for each tenant that is behind. One tenant's failure does not stop the others. */
  private async sweep(stop: AbortSignal): Promise<{ sent: boolean; failure: unknown }> {
    const { store } = this.ledger;
    const outbox = (this.outbox ??= await store.openOutbox());
    const cursors = await outbox.cursors(this.topic);
    const backlogs = (await store.views.positions())
      .filter((feed) => usablePosition(feed) > 0)
      .map((feed) => ({ tenant: feed.name, count: backlogOf(feed, cursors.get(feed.name)) }));
    this.backlog = backlogs.reduce((sum, { count }) => sum + count, 0);

    const outcome = { sent: false, failure: undefined as unknown };
    for (const { tenant, count } of backlogs) {
      if (count === 0 || stop.aborted) continue;
      try {
        await outbox.advance(this.topic, tenant, (cursor) => this.publish(tenant, cursor));
        outcome.sent = true;
      } catch (error) {
        // Another instance is publishing this tenant, or its views cannot be read, which the projector reports.
        if (!hasCode(error, 'store-busy', ...OF_ONE_TENANT)) outcome.failure = error;
      }
    }
    return outcome;
  }

  private async publish(tenant: string, after: string | undefined): Promise<string> {
    const { items, cursor } = await this.nextPage(tenant, after);
    await this.sender.send(
      this.topic,
      items.map((change) => changeMessage(tenant, change)),
    );
    this.observer.count('published', items.length);
    return cursor;
  }

  private async nextPage(tenant: string, after: string | undefined): Promise<Answer<'changes'>> {
    try {
      return await this.ledger.questions.ask(tenant, 'changes', { after, limit: CHANGES_PER_TURN });
    } catch (error) {
      if (!hasCode(error, 'feed-gone')) throw error;
      // What a 410 tells a consumer over HTTP, every partition is told here.
      const partitions = await this.sender.partitionsOf(this.topic);
      const value = envelope(tenant, {
        id: `after-${after ?? ''}`,
        type: 'feed.restarted',
        data: {},
      });
      const key = encodeURIComponent(tenant);
      await this.sender.send(
        this.topic,
        partitions.map((partition) => ({ key, value, headers: HEADERS, partition })),
      );
      return this.nextPage(tenant, undefined);
    }
  }
}

/** A cursor of another feed counts as behind, however short the new feed is. */
function backlogOf(
  { feedId, feedLength }: { feedId: string; feedLength: number },
  cursor: string | undefined,
): number {
  if (cursor === undefined) return feedLength;
  const sent = decodeFeedCursor(cursor);
  return sent.feedId === feedId && sent.sequence <= feedLength
    ? feedLength - sent.sequence
    : feedLength + 1;
}

function changeMessage(tenant: string, change: FeedChange): Outgoing {
  const value = envelope(tenant, {
    id: change.cursor,
    type: 'access.changed',
    subject: change.user,
    data: change,
  });
  return { key: `${encodeURIComponent(tenant)}/${change.user}`, value, headers: HEADERS };
}

function envelope(tenant: string, attributes: object): string {
  const source = `/v1/tenants/${encodeURIComponent(tenant)}/changes`;
  return JSON.stringify({
    specversion: '1.0',
    source,
    tenantid: tenant,
    datacontenttype: 'application/json',
    ...attributes,
  });
}
