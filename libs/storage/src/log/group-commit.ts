import { lockTimeoutError, MAX_LOCK_WAIT_MS, MAX_WAITING } from '@whocould/database';
import { partitionPoint, getOrAdd, hasErrorCode, LedgerError } from '@whocould/domain';
import type { NewEntry, AppendReceipt } from './event-log';

export const MAX_GROUP_ENTRIES = 1000;

interface QueuedAppend {
  readonly entries: readonly NewEntry[];
  readonly sender: string | undefined;
  readonly deadline: number;
  readonly resolve: (receipt: AppendReceipt) => void;
  readonly reject: (error: unknown) => void;
}

type QueuedEntry = NewEntry & { readonly member: QueuedAppend };

/** Appends in one transaction, and calls `onFresh` with the entries that were not duplicates. */
type AppendFunction = (
  tenant: string,
  entries: readonly QueuedEntry[],
  sender: string | undefined,
  onFresh: (entries: readonly QueuedEntry[]) => void,
) => Promise<AppendReceipt>;

/**
 * Small appends that queue behind a running one share the next transaction, up to `MAX_GROUP_ENTRIES` entries,
 * so a slow disk does not limit throughput. Each gets the same result as it would have alone.
 */
export class GroupCommit {
  private readonly queues = new Map<string, QueuedAppend[]>();

  constructor(private readonly appendTogether: AppendFunction) {}

  append(tenant: string, entries: readonly NewEntry[], sender?: string): Promise<AppendReceipt> {
    return new Promise((resolve, reject) => {
      const isIdle = !this.queues.has(tenant);
      const queue = getOrAdd(this.queues, tenant, () => []);
      if (queue.length >= MAX_WAITING) {
        throw new LedgerError('store-busy', `${MAX_WAITING} appends are waiting for the store.`);
      }
      queue.push({
        entries,
        sender,
        deadline: performance.now() + MAX_LOCK_WAIT_MS,
        resolve,
        reject,
      });
      if (isIdle) void this.drain(tenant, queue);
    });
  }

  private async drain(tenant: string, queue: QueuedAppend[]): Promise<void> {
    while (queue.length > 0) {
      await this.commitGroup(tenant, takeGroup(queue));
      const overdue = partitionPoint(queue, ({ deadline }) => deadline < performance.now());
      for (const member of queue.splice(0, overdue)) member.reject(lockTimeoutError());
    }
    this.queues.delete(tenant);
  }

  private async commitGroup(tenant: string, group: readonly QueuedAppend[]): Promise<void> {
    const fresh = new Map<QueuedAppend, QueuedEntry[]>();
    try {
      const groupReceipt = await this.appendTogether(
        tenant,
        group.flatMap((member) => member.entries.map((entry) => ({ ...entry, member }))),
        group[0]?.sender,
        (entries) =>
          entries.forEach((entry) => getOrAdd(fresh, entry.member, () => []).push(entry)),
      );
      let position = groupReceipt.position - groupReceipt.accepted;
      for (const member of group) {
        const own = fresh.get(member) ?? [];
        const accepted = own.length;
        const redacted = own.filter(({ hadErasedText }) => hadErasedText).length;
        position += accepted;
        member.resolve({
          accepted,
          duplicates: member.entries.length - accepted,
          position,
          ...(redacted > 0 && { redacted }),
        });
      }
    } catch (error) {
      const shouldRetrySeparately = group.length > 1 && hasErrorCode(error, 'event-conflict');
      for (const member of group) {
        if (shouldRetrySeparately) await this.commitGroup(tenant, [member]);
        else member.reject(error);
      }
      if (!hasErrorCode(error, 'store-busy', 'store-unavailable')) return;
      // The queued appends need the same store, so they fail now instead of each waiting for a timeout.
      for (const member of this.queues.get(tenant)?.splice(0) ?? []) member.reject(error);
    }
  }
}

/** Takes the first append and others from its sender, as the audit trail records one sender per transaction. */
function takeGroup(queue: QueuedAppend[]): QueuedAppend[] {
  const group = [] as QueuedAppend[];
  const sender = queue[0]?.sender;
  let size = 0;
  for (const member of queue.splice(0)) {
    const joins = member.sender === sender && (size += member.entries.length) <= MAX_GROUP_ENTRIES;
    (joins ? group : queue).push(member);
  }
  return group;
}
