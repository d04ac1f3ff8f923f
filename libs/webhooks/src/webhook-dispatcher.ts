import { randomUUID } from 'node:crypto';
import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { countBacklog, QuestionsService, SnapshotService } from '@whocould/queries';
import { Store, usablePosition, type WebhookRecord } from '@whocould/storage';
import {
  type DeliveryObserver,
  type DeliveryServices,
  LEASE_MS,
  WebhookDelivery,
} from './webhook-delivery';
import { optionsOf } from './webhook-options';
import { WebhookSender } from './webhook-sender';

const POLL_INTERVAL_MS = 250;

/** Starts a delivery for each webhook that is behind. They run side by side, so a dead receiver holds up no other. */
@Injectable()
export class WebhookDispatcher {
  /** Of all instances together, as of the last poll. */
  totals = { failing: 0, backlog: 0 };
  private readonly running = new Map<string, Promise<void>>();
  private readonly services: DeliveryServices;

  constructor(
    private readonly store: Store,
    questions: QuestionsService,
    snapshots: SnapshotService,
    sender: WebhookSender,
  ) {
    this.services = { store, questions, snapshots, sender };
  }

  async run(observer: DeliveryObserver, stop: AbortSignal): Promise<void> {
    // Each running delivery listens.
    setMaxListeners(0, stop);
    for (let wasFailing = false; !stop.aborted;) {
      try {
        await this.poll(observer, stop);
        wasFailing = false;
      } catch (error) {
        if (!wasFailing) observer.failed(undefined, error);
        wasFailing = true;
      }
      await sleep(POLL_INTERVAL_MS, undefined, { signal: stop }).catch(() => undefined);
    }
    await Promise.all(this.running.values());
  }

  private async poll(observer: DeliveryObserver, stop: AbortSignal): Promise<void> {
    const webhooks = await this.store.webhooks.listAll();
    const positions = webhooks.length === 0 ? [] : await this.store.views.positions();
    const feeds = new Map(
      positions.filter((feed) => usablePosition(feed) > 0).map((feed) => [feed.name, feed]),
    );
    const totals = { failing: 0, backlog: 0 };
    for (const webhook of webhooks) {
      const feed = feeds.get(webhook.name);
      if (webhook.failingSince !== null) totals.failing++;
      if (!feed) continue;
      const backlog = countBacklog(feed, webhook.cursor);
      totals.backlog += backlog;
      if (this.running.has(webhook.id) || webhook.heldUntil > this.store.clock()) continue;
      if (
        backlog === 0 &&
        webhook.failures === 0 &&
        !(await this.hasDueWork(webhook, feed.feedLength))
      )
        continue;
      const delivery = this.deliver(webhook.id, observer, stop)
        .catch((error: unknown) => observer.failed(webhook.id, error))
        .finally(() => this.running.delete(webhook.id));
      this.running.set(webhook.id, delivery);
    }
    this.totals = totals;
  }

  private async hasDueWork(webhook: WebhookRecord, feedLength: number): Promise<boolean> {
    if (!optionsOf(webhook).whenDue) return false;
    const { webhooks, clock } = this.store;
    return (
      webhook.scanned < feedLength || (await webhooks.findDue(webhook.id, clock(), 1)).length > 0
    );
  }

  private async deliver(id: string, observer: DeliveryObserver, stop: AbortSignal): Promise<void> {
    const now = this.store.clock();
    const claimed = await this.store.webhooks.claim(id, randomUUID(), now, now + LEASE_MS);
    if (claimed) await new WebhookDelivery(claimed, this.services, observer, stop).run();
  }
}
