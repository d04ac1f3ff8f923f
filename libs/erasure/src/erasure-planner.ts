import { randomBytes } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { distinct, formatCount, LedgerError, type Position, quote } from '@whocould/domain';
import {
  ErasedPeople,
  type EventCatalog,
  isPlaceholder,
  type PersonErased,
  TextDigests,
} from '@whocould/events';
import {
  type EventLog,
  type LogEntry,
  type OwnEntry,
  readEntriesBetween,
  readErasures,
} from '@whocould/storage';
import { MAX_LIST_ITEMS } from '@whocould/validation';
import type { EraseDto } from './erase.dto';
import { type ErasedPerson, ErasurePlan } from './erasure-plan';
import { isOpaqueId } from './opaque-id';
import { PersonFinder } from './person-finder';

const DRY_RUN_PSEUDONYM = `erased-${'0'.repeat(12)}`;

/**
 * Reads the log twice: for the person's texts, and for the entries that hold them. Asked again, it reads only
 * what has been added, so most of the work is done before the tenant's lock is taken.
 */
export class ErasurePlanner {
  private readonly finder: PersonFinder;
  private readonly salt: string;
  private readonly pseudonym: string;
  private foundTo: Position = 0;
  private plan: ErasurePlan | undefined;

  private constructor(
    private readonly log: EventLog,
    private readonly catalog: EventCatalog,
    private readonly tenant: string,
    private readonly request: EraseDto,
    private readonly userIds: readonly string[],
    /** Their present id, which is their pseudonym if an earlier erasure replaced it. */
    readonly id: string,
    private readonly earlier: readonly OwnEntry<PersonErased>[],
  ) {
    this.finder = new PersonFinder(id, catalog);
    this.salt = earlier[0]?.data.salt ?? randomBytes(16).toString('hex');
    this.pseudonym =
      this.own[0]?.data.pseudonym ??
      (request.dryRun ? DRY_RUN_PSEUDONYM : `erased-${randomBytes(6).toString('hex')}`);
  }

  static async open(
    log: EventLog,
    catalog: EventCatalog,
    tenant: string,
    request: EraseDto,
    userIds: readonly string[],
  ): Promise<ErasurePlanner> {
    const earlier = await readErasures<PersonErased>(log, tenant);
    const id = new ErasedPeople(earlier.map(({ data }) => data)).user(request.user);
    return new ErasurePlanner(log, catalog, tenant, request, userIds, id, earlier);
  }

  /** The earlier erasures of the same person. */
  get own(): OwnEntry<PersonErased>[] {
    return this.earlier.filter(({ data }) => data.user === this.id);
  }

  get lastErasure(): Position {
    return this.earlier.at(-1)?.position ?? 0;
  }

  get isUser(): boolean {
    return this.userIds.includes(this.id);
  }

  get isOnRecord(): boolean {
    return this.isUser || this.finder.isNamed || this.own.length > 0;
  }

  /** Whether the plan adds nothing to what earlier erasures did. */
  isRepeat({ erased, positions }: ErasurePlan): boolean {
    const known = new Set(this.own.flatMap(({ data }) => data.digests));
    return (
      this.own.length > 0 &&
      positions.length === 0 &&
      erased.digests.every((each) => known.has(each))
    );
  }

  /** The plan for the log as it is now. */
  async update(): Promise<ErasurePlan> {
    const head = await this.log.head(this.tenant);
    await this.read(this.foundTo, head, (entry) => this.finder.add(entry));
    this.foundTo = head;
    const [erased, texts] = this.describePerson();
    const earlier = this.earlier.map(({ data }) => data);
    const plan = (this.plan =
      this.plan && isDeepStrictEqual(this.plan.erased, erased)
        ? this.plan
        : new ErasurePlan(erased, texts, earlier, this.catalog));
    await this.read(plan.head, head, (entry) => plan.add(entry));
    return plan;
  }

  private describePerson(): [ErasedPerson, texts: string[]] {
    const { id, salt, pseudonym } = this;
    const found = this.finder.details();
    const labels = distinct([...found.labels, ...(this.request.also ?? [])]);
    const replacesId = this.replacesId([...labels, ...found.subjects]);
    const digests = new TextDigests(salt);
    const texts = { id: replacesId ? id : undefined, subjects: found.subjects, labels };
    const person = {
      user: replacesId ? pseudonym : id,
      pseudonym,
      salt,
      digests: digests.of(texts),
    };

    const people = new ErasedPeople([person]);
    const otherIds = this.userIds.filter((each) => each !== id && people.actor(each) !== each);
    const erased = { ...person, digests: digests.of({ ...texts, otherIds }) };
    if (erased.digests.length > MAX_LIST_ITEMS) {
      const message = `One erasure takes about ${formatCount(MAX_LIST_ITEMS / 2, 'name')}, emails and subjects, and ${quote(id)} has more.`;
      throw new LedgerError('too-large', message);
    }
    return [erased, distinct([...(replacesId ? [id] : []), ...labels, ...found.subjects])];
  }

  private replacesId(texts: readonly string[]): boolean {
    const { id, request, pseudonym } = this;
    if (isPlaceholder(id) || request.id === 'keep') return false;
    // An earlier erasure of this person kept it, and only asking for it changes that.
    if (request.id === undefined && (this.own.length > 0 || isOpaqueId(id, texts))) return false;
    if (!this.userIds.includes(pseudonym)) return true;
    const message = `Another user has the id ${quote(pseudonym)}, so ${quote(id)} cannot be given it.`;
    throw new LedgerError('invalid-request', message);
  }

  private async read(
    after: Position,
    upTo: Position,
    use: (entry: LogEntry) => void,
  ): Promise<void> {
    for await (const entries of readEntriesBetween(this.log, this.tenant, after, upTo)) {
      entries.forEach(use);
      await setImmediate();
    }
  }
}
