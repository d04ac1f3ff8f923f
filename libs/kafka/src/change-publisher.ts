import { hasErrorCode, messageOf } from '@whocould/domain';
import {
  type Answer,
  changeEvent,
  countBacklog,
  feedRestartedEvent,
  type FeedChange,
  type QuestionsService,
} from '@whocould/queries';
import { type Outbox, type Store, usablePosition } from '@whocould/storage';
import { backOff, pause } from './pause';
import type { KafkaObserver, OutgoingKafkaMessage, KafkaSender } from './ports';

const CHANGES_PER_PAGE = '1000';
const POLL_INTERVAL_MS = 250;
const TENANT_ERROR_CODES = ['projection-failed', 'views-diverged', 'store-too-new'] as const;
const HEADERS = { 'content-type': 'application/cloudevents+json; charset=utf-8' };

/** Sends every tenant's feed to a topic: in order, at least once, from a stored cursor. */
export class ChangePublisher {
  /** Why publishing is failing, or undefined while it works. */
  trouble: string | undefined;
  /** Changes still to be sent, as of the last poll. */
  backlog = 0;
  private outbox: Outbox | undefined;
  private wakeUp = new AbortController();

  constructor(
    private readonly topic: string,
    private readonly services: { store: Store; questions: QuestionsService },
    private readonly sender: KafkaSender,
    private readonly observer: KafkaObserver,
  ) {}

  /** Starts the next poll at once. */
  wake(): void {
    this.wakeUp.abort();
  }

  async run(stop: AbortSignal): Promise<void> {
    stop.addEventListener('abort', () => this.wake());
    for (let failures = 0; !stop.aborted;) {
      this.wakeUp = new AbortController();
      const { sent, failure } = await this.publishPending(stop).catch((error: unknown) => ({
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
        ? pause(POLL_INTERVAL_MS, this.wakeUp.signal)
        : backOff(failures++, stop));
    }
  }

  /** Publishes one page for each tenant that is behind. One tenant's failure does not stop the others. */
  private async publishPending(stop: AbortSignal): Promise<{ sent: boolean; failure: unknown }> {
    const { store } = this.services;
    const outbox = (this.outbox ??= await store.openOutbox());
    const cursors = await outbox.cursors(this.topic);
    const backlogs = (await store.views.positions())
      .filter((feed) => usablePosition(feed) > 0)
      .map((feed) => ({ tenant: feed.name, count: countBacklog(feed, cursors.get(feed.name)) }));
    this.backlog = backlogs.reduce((sum, { count }) => sum + count, 0);

    const outcome = { sent: false, failure: undefined as unknown };
    for (const { tenant, count } of backlogs) {
      if (count === 0 || stop.aborted) continue;
      try {
        await outbox.advance(this.topic, tenant, (cursor) => this.publish(tenant, cursor));
        outcome.sent = true;
      } catch (error) {
        // Another instance is publishing this tenant, or its views cannot be read, which the projector reports.
        if (!hasErrorCode(error, 'store-busy', ...TENANT_ERROR_CODES)) outcome.failure = error;
      }
    }
    return outcome;
  }

  private async publish(tenant: string, after: string | undefined): Promise<string> {
    const { items, cursor } = await this.nextPage(tenant, after);
    await this.sender.send(
      this.topic,
      items.map((change) => toChangeMessage(tenant, change)),
    );
    this.observer.count('published', items.length);
    return cursor;
  }

  private async nextPage(tenant: string, after: string | undefined): Promise<Answer<'changes'>> {
    try {
      return await this.services.questions.ask(tenant, 'changes', {
        after,
        limit: CHANGES_PER_PAGE,
      });
    } catch (error) {
      if (!hasErrorCode(error, 'feed-gone')) throw error;
      // The cursor's feed is gone (a 410 over HTTP). Tell every partition, then restart from the beginning.
      const page = await this.nextPage(tenant, undefined);
      const partitions = await this.sender.partitionsOf(this.topic);
      const value = JSON.stringify(feedRestartedEvent(tenant, after, page.cursor, error.details));
      const key = encodeURIComponent(tenant);
      await this.sender.send(
        this.topic,
        partitions.map((partition) => ({ key, value, headers: HEADERS, partition })),
      );
      return page;
    }
  }
}

function toChangeMessage(tenant: string, change: FeedChange): OutgoingKafkaMessage {
  const value = JSON.stringify(changeEvent(tenant, change));
  return { key: `${encodeURIComponent(tenant)}/${change.user}`, value, headers: HEADERS };
}
