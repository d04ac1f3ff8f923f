import { setImmediate } from 'node:timers/promises';
import { hasErrorCode, type RecordedTime } from '@whocould/domain';
import {
  type Answer,
  type FeedChange,
  findDueChanges,
  findTimedChange,
  type QuestionsService,
  type SnapshotService,
} from '@whocould/queries';
import type { DueChange, Store, WebhookProgress, WebhookRecord } from '@whocould/storage';
import { changeMessage, dueMessage, restartMessage, type WebhookMessage } from './messages';
import { isWanted, optionsOf, type WebhookOptions } from './webhook-options';
import { DeliveryError, type WebhookSender } from './webhook-sender';

/** If an instance dies, another takes over its deliveries this long after it last renewed them. */
export const LEASE_MS = 4000;
const RENEW_EVERY_MS = 1000;
const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 300_000;
const PAGE_SIZE = 100;
const HEALTHY: WebhookProgress = { failures: 0, failingSince: null, lastError: null };

export interface DeliveryServices {
  readonly store: Store;
  readonly questions: QuestionsService;
  readonly snapshots: SnapshotService;
  readonly sender: WebhookSender;
}

export interface DeliveryObserver {
  delivered(): void;
  /** `webhook` is undefined if the webhooks could not be read at all. */
  failed(webhook: string | undefined, error: unknown): void;
}

/** Doubles with each failure in a row. The receiver may ask for longer. */
export function pauseAfter(failures: number, retryAfterMs: number): number {
  return Math.ceil(
    Math.min(LONGEST_PAUSE_MS, Math.max(retryAfterMs, FIRST_PAUSE_MS * 2 ** (failures - 1))),
  );
}

/** Sends one webhook all that it lacks, one message at a time, while holding its lease. */
export class WebhookDelivery {
  private readonly options: WebhookOptions;
  /** Aborts when the server stops, the lease is lost or the webhook is deleted. */
  private readonly ending = new AbortController();
  private readonly signal = this.ending.signal;

  constructor(
    private webhook: WebhookRecord,
    private readonly services: DeliveryServices,
    private readonly observer: DeliveryObserver,
    private readonly stop: AbortSignal,
  ) {
    this.options = optionsOf(webhook);
  }

  async run(): Promise<void> {
    const { clock } = this.services.store;
    const giveUp = (): void => this.ending.abort();
    const renewal = setInterval(
      () => void this.save({ heldUntil: clock() + LEASE_MS }).catch(giveUp),
      RENEW_EVERY_MS,
    );
    this.stop.addEventListener('abort', giveUp);
    if (this.stop.aborted) giveUp();
    let outcome: WebhookProgress = { heldUntil: 0 };
    try {
      await this.sendChanges();
      if (this.options.whenDue) {
        await this.noteDates(Infinity);
        await this.sendDueChanges(clock());
      }
      if (!this.signal.aborted) outcome = { ...outcome, ...HEALTHY };
    } catch (error) {
      if (!this.signal.aborted) outcome = this.toFailure(error);
    } finally {
      clearInterval(renewal);
      this.stop.removeEventListener('abort', giveUp);
    }
    await this.save({ ...outcome, holder: null });
  }

  private async sendChanges(): Promise<void> {
    for (let hasMore = true; hasMore && !this.signal.aborted;) {
      const page = await this.nextPage();
      for (const change of page.items.filter((each) => isWanted(this.options, each))) {
        if (this.options.whenDue) await this.sendDueBefore(change);
        await this.send(changeMessage(this.webhook.name, change), { cursor: change.cursor });
      }
      if (page.cursor !== this.webhook.cursor) await this.save({ cursor: page.cursor });
      hasMore = page.next !== null;
      await setImmediate();
    }
  }

  private async nextPage(): Promise<Answer<'changes'>> {
    const { name, cursor } = this.webhook;
    const { user, space, action, format } = this.options;
    const pageAfter = (after: string): Promise<Answer<'changes'>> =>
      this.services.questions.ask(name, 'changes', {
        user,
        space,
        action,
        after,
        limit: String(PAGE_SIZE),
      });
    try {
      return await pageAfter(cursor);
    } catch (error) {
      if (!hasErrorCode(error, 'feed-gone')) throw error;
      const { resumeAfter } = error.details;
      // A program needs the new feed from its start. People do not want the whole history in their chat.
      const page = await pageAfter(format === 'cloudevents' ? 'start' : (resumeAfter ?? 'now'));
      // After an erasure the feed has the same changes, so what is due from them is already known.
      await this.send(
        restartMessage(name, cursor, page.cursor, error.details),
        resumeAfter ? {} : { scanned: 0 },
      );
      return page;
    }
  }

  /** Otherwise a receiver that is behind would hear of an old grant's end after the grant that renews it. */
  private async sendDueBefore({ sequence, causes }: FeedChange): Promise<void> {
    const cause = causes.at(-1);
    if (!cause) return;
    await this.noteDates(sequence - 1);
    await this.sendDueChanges(Date.parse(cause.recordedAt));
  }

  /** Stores the dates that the feed sets, up to the change with that sequence number. */
  private async noteDates(upTo: number): Promise<void> {
    const { snapshots } = this.services;
    const { name, createdAt } = this.webhook;
    while (this.webhook.scanned < upTo && !this.signal.aborted) {
      const { dues, scanned } = await snapshots.read(name, {}, (snapshot) =>
        findDueChanges(snapshot, this.options, { after: this.webhook.scanned, upTo }, createdAt),
      );
      if (scanned === this.webhook.scanned) break;
      await this.save({ scanned }, { added: dues });
      await setImmediate();
    }
  }

  private async sendDueChanges(upTo: RecordedTime): Promise<void> {
    const { webhooks } = this.services.store;
    for (let hasMore = true; hasMore && !this.signal.aborted;) {
      const dues = await webhooks.findDue(this.webhook.id, upTo, PAGE_SIZE);
      for (const due of dues) await this.sendDue(due);
      hasMore = dues.length === PAGE_SIZE;
      if (hasMore) await setImmediate();
    }
  }

  private async sendDue(due: DueChange): Promise<void> {
    const { store, snapshots } = this.services;
    const { name } = this.webhook;
    // An event that is stored but not projected yet may have moved the date.
    const minPosition = await store.log.head(name);
    const change = await snapshots
      .read(name, { minPosition }, (snapshot) =>
        findTimedChange(snapshot, due, this.options.action),
      )
      .catch(async (error: unknown) => {
        // The erasure will yet give the user their pseudonym here.
        if (await store.erasures?.unfinished(name)) throw error;
        // The date came from a log that has since been replaced.
        if (!hasErrorCode(error, 'unknown-user', 'unknown-space')) throw error;
      });
    if (change && isWanted(this.options, change))
      await this.send(dueMessage(name, change), {}, due);
    else await this.save({}, { done: due });
  }

  /** Progress is saved only after the receiver has answered, so a crash repeats a message and never skips one. */
  private async send(
    message: WebhookMessage,
    progress: WebhookProgress,
    done?: DueChange,
  ): Promise<void> {
    this.signal.throwIfAborted();
    await this.services.sender.send(this.webhook, message, this.signal);
    this.observer.delivered();
    await this.save(
      { ...progress, ...HEALTHY, deliveredAt: this.services.store.clock() },
      { done },
    );
  }

  private async save(
    progress: WebhookProgress,
    dues?: { added?: DueChange[]; done?: DueChange },
  ): Promise<void> {
    const { id, holder } = this.webhook;
    const isSaved =
      holder !== null && (await this.services.store.webhooks.save(id, holder, progress, dues));
    if (isSaved) this.webhook = { ...this.webhook, ...progress };
    else this.ending.abort();
  }

  private toFailure(error: unknown): WebhookProgress {
    this.observer.failed(this.webhook.id, error);
    const now = this.services.store.clock();
    const failures = this.webhook.failures + 1;
    const isReceiver = error instanceof DeliveryError;
    return {
      failures,
      failingSince: this.webhook.failingSince ?? now,
      lastError: isReceiver
        ? error.message
        : "its changes cannot be read, and the server's log has the cause",
      heldUntil: now + pauseAfter(failures, isReceiver ? error.retryAfterMs : 0),
    };
  }
}
