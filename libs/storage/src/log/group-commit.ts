import { getOrAdd, hasCode, LedgerError } from '@whocould/domain';
import { MAX_WAITING } from '../sql/database';
import type { NewEntry, Receipt } from './event-log';

export const MAX_GROUP_ENTRIES = 1000;

interface Member {
  readonly entries: readonly NewEntry[];
  readonly sender: string | undefined;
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
 * Small appends that queue up behind one under way share the next transaction, so the log keeps up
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
      queue.push({ entries, sender, resolve, reject });
      if (isIdle) void this.drain(tenant, queue);
    });
  }

  private async drain(tenant: string, queue: Member[]): Promise<void> {
    while (queue.length > 0) await this.settle(tenant, takeGroup(queue));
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
      // Those behind have been waiting for the same lock, and must not sit out its time limit again.
      const behind = hasCode(error, 'store-busy') ? this.queues.get(tenant)?.splice(0) : undefined;
      for (const member of behind ?? []) member.reject(error);
    }
  }
}

/** The audit trail has one sender for each transaction. */
function takeGroup(queue: Member[]): Member[] {
  let size = 0;
  const end = queue.findIndex(
    ({ entries, sender }, index) =>
      ((size += entries.length) > MAX_GROUP_ENTRIES || sender !== queue[0]?.sender) && index > 0,
  );
  return queue.splice(0, end < 0 ? queue.length : end);
}
