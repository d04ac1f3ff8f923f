import { busyForTooLong, MAX_LOCK_WAIT_MS, MAX_WAITING } from '@whocould/database';
import { countLeading, getOrAdd, hasCode, LedgerError } from '@whocould/domain';
import type { NewEntry, Receipt } from './event-log';

export const MAX_GROUP_ENTRIES = 1000;

interface Member {
  readonly entries: readonly NewEntry[];
  readonly sender: string | undefined;
  readonly deadline: number;
  readonly resolve: (receipt: Receipt) => void;
  readonly reject: (error: unknown) => void;
}

type MembersEntry = NewEntry & { readonly member: Member };

/** One transaction. It tells of the entries that were not repeats. */
type Append = (
  tenant: string,
  entries: readonly MembersEntry[],
  sender: string | undefined,
  onFresh: (entries: readonly MembersEntry[]) => void,
) => Promise<Receipt>;

/**
 * Appends of up to `MAX_GROUP_ENTRIES` that queue up behind one under way share the next transaction, so the log keeps up
 * however slow the disk is. Each is stored, counted and refused as it would have been alone.
 */
export class GroupCommit {
  private readonly queues = new Map<string, Member[]>();

  constructor(private readonly appendTogether: Append) {}

  append(tenant: string, entries: readonly NewEntry[], sender?: string): Promise<Receipt> {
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

  private async drain(tenant: string, queue: Member[]): Promise<void> {
    while (queue.length > 0) {
      await this.settle(tenant, takeGroup(queue));
      const overdue = countLeading(queue, ({ deadline }) => deadline < performance.now());
      for (const member of queue.splice(0, overdue)) member.reject(busyForTooLong());
    }
    this.queues.delete(tenant);
  }

  private async settle(tenant: string, group: readonly Member[]): Promise<void> {
    const fresh = new Map<Member, number>();
    try {
      const whole = await this.appendTogether(
        tenant,
        group.flatMap((member) => member.entries.map((entry) => ({ ...entry, member }))),
        group[0]?.sender,
        (entries) =>
          entries.forEach(({ member }) => fresh.set(member, (fresh.get(member) ?? 0) + 1)),
      );
      let position = whole.position - whole.accepted;
      for (const member of group) {
        const accepted = fresh.get(member) ?? 0;
        position += accepted;
        member.resolve({ accepted, duplicates: member.entries.length - accepted, position });
      }
    } catch (error) {
      const isOneMembersFault = group.length > 1 && hasCode(error, 'event-conflict');
      for (const member of group) {
        if (isOneMembersFault) await this.settle(tenant, [member]);
        else member.reject(error);
      }
      if (!hasCode(error, 'store-busy', 'store-unavailable')) return;
      // Those behind have been waiting for the same store, and must not sit out its time limits again.
      for (const member of this.queues.get(tenant)?.splice(0) ?? []) member.reject(error);
    }
  }
}

/** The first in line, and those from the same sender: the audit trail has one for each transaction. */
function takeGroup(queue: Member[]): Member[] {
  const [group, sender] = [[] as Member[], queue[0]?.sender];
  let size = 0;
  for (const member of queue.splice(0)) {
    const joins = member.sender === sender && (size += member.entries.length) <= MAX_GROUP_ENTRIES;
    (joins ? group : queue).push(member);
  }
  return group;
}
