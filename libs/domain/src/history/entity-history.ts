import { partitionPoint, getOrAdd } from '../collections';
import {
  type Attribute,
  type EntityKey,
  type Fact,
  type Moment,
  NO_TARGET,
  isAfter,
} from '../facts/fact';
import { FOREVER, type Period, type Position } from '../time';
import { EMPTY_REGISTER, newRegister, Register } from './register';
import { type ListDates, RevocableSet } from './revocable-set';
import { SmallMap } from './small-map';

/** Prefixes the keys of implied definitions. No id contains NUL, so they cannot collide with other keys. */
const IMPLIED_KEY_PREFIX = '\0';

/** These facts only feed caveats, and never affect a decision. */
const CAVEAT_ATTRIBUTES = new Set<Attribute>(['snapshot', 'list-doubted', 'groups-doubted']);

/** The facts about one entity, sorted into registers. */
export class EntityHistory implements ListDates {
  /** Of a user or group: its roles, by space. Of a resource: its shares, by holder. */
  readonly grants = new Map<EntityKey, RevocableSet<string>>();
  memberships: RevocableSet<EntityKey> | undefined;
  tenantRoles: RevocableSet<string> | undefined;
  /** Of a user: the spaces that they ever owned. Of a space: its resources that were ever shared. */
  ownedKeys: Set<EntityKey> | undefined;
  /** Facts that no longer count, kept to explain what their retraction changed. */
  retracted: Fact[] | undefined;

  /** Each fact that was the entity's earliest mention at the time it was added. */
  private readonly firstMentions: Fact[] = [];
  private firstMention: Fact | undefined;
  private cachedFirstMentionRegister: Register | undefined;
  private readonly factsInLogOrder: Fact[] = [];
  private readonly registersByAttribute = new SmallMap<Attribute, Register>();
  private deletions: Register | undefined;
  private registersByItem: Map<string, Register> | undefined;
  /** Of the tenant: the dates of each list. */
  private lists: Map<string, Register> | undefined;

  constructor(readonly key: EntityKey) {}

  get size(): number {
    return this.factsInLogOrder.length;
  }

  /** In log order. */
  get facts(): readonly Fact[] {
    return this.factsInLogOrder;
  }

  /** A register with only the earliest mention. Events sent newest first would make a full one very long. */
  get firstMentionRegister(): Register {
    const { firstMention } = this;
    if (!firstMention) return EMPTY_REGISTER;
    if (!this.cachedFirstMentionRegister)
      (this.cachedFirstMentionRegister = new Register()).add(firstMention);
    return this.cachedFirstMentionRegister;
  }

  /** Facts must be added in log order. */
  add(fact: Fact): void {
    if (CAVEAT_ATTRIBUTES.has(fact.attribute)) return;
    this.factsInLogOrder.push(fact);
    if (this.isBeforeFirstMention(fact)) {
      this.firstMentions.push((this.firstMention = fact));
      this.cachedFirstMentionRegister = undefined;
    }
    if (fact.attribute !== 'mention') this.registerOf(fact).add(fact);
    else if (fact.target !== NO_TARGET) (this.ownedKeys ??= new Set()).add(fact.target);
  }

  /** Whether the moment is earlier than every known mention of the entity. */
  isBeforeFirstMention(moment: Moment): boolean {
    return !this.firstMention || isAfter(this.firstMention, moment);
  }

  /** The period in which the entity is known only because of the facts after position `since`. */
  periodNewlyOnRecord(since: Position): Period | undefined {
    const { firstMention, firstMentions } = this;
    if (!firstMention || firstMention.position <= since) return undefined;
    const before =
      firstMentions[partitionPoint(firstMentions, ({ position }) => position <= since) - 1];
    return { from: firstMention.time, to: before?.time ?? FOREVER };
  }

  factsAfter(position: Position): Fact[] {
    return this.factsInLogOrder.slice(
      partitionPoint(this.factsInLogOrder, (fact) => fact.position <= position),
    );
  }

  register(attribute: Attribute): Register {
    return this.registersByAttribute.get(attribute) ?? EMPTY_REGISTER;
  }

  /** The register of a tenant role's definition, or of a licence's revocation. No entity has both kinds. */
  item(item: string): Register {
    return this.registersByItem?.get(item) ?? EMPTY_REGISTER;
  }

  impliedDefinition(tenantRole: string): Register {
    return this.item(IMPLIED_KEY_PREFIX + tenantRole);
  }

  get itemRegisters(): Register[] {
    return this.registersByItem ? [...this.registersByItem.values()] : [];
  }

  datesOf(list: string): Register {
    return this.lists?.get(list) ?? EMPTY_REGISTER;
  }

  get listDates(): Register[] {
    return this.lists ? [...this.lists.values()] : [];
  }

  /** Every register but those of grants and memberships. */
  get generalRegisters(): Register[] {
    const tenantRoles = this.tenantRoles?.collectRegisters([]) ?? [];
    return [
      this.firstMentionRegister,
      ...this.registersByAttribute.values,
      ...this.itemRegisters,
      ...tenantRoles,
    ];
  }

  /** The last deletion, even if the entity was created again: what it ended stays ended. */
  lastDeletion(moment: Moment): Fact | undefined {
    return this.deletions?.at(moment);
  }

  /** The deletion in force, for a user or a space. */
  deletionAt(moment: Moment): Fact | undefined {
    const deletion = this.lastDeletion(moment);
    return deletion && isAfter(this.register('created').at(moment), deletion)
      ? undefined
      : deletion;
  }

  /** On record, and not deleted. */
  existsAt(moment: Moment): boolean {
    return !this.isBeforeFirstMention(moment) && !this.deletionAt(moment);
  }

  registerOf(fact: Fact): Register {
    const { attribute, target, item } = fact;
    switch (attribute) {
      case 'role':
      case 'share':
        return this.grantsIn(target).registerFor(item, fact);
      case 'roles-cleared':
      case 'shares-cleared':
        return this.grantsIn(target).clearRegister();
      case 'member':
        return (this.memberships ??= new RevocableSet()).registerFor(target, fact);
      case 'memberships-cleared':
        return (this.memberships ??= new RevocableSet()).clearRegister();
      case 'tenant-role':
        return (this.tenantRoles ??= new RevocableSet()).registerFor(item, fact);
      case 'tenant-roles-cleared':
        return (this.tenantRoles ??= new RevocableSet()).clearRegister();
      case 'licence-ended':
      case 'definition':
        return getOrAdd((this.registersByItem ??= new Map<string, Register>()), item, newRegister);
      case 'implied-definition':
        return getOrAdd(
          (this.registersByItem ??= new Map<string, Register>()),
          IMPLIED_KEY_PREFIX + item,
          newRegister,
        );
      case 'list-taken':
        return getOrAdd((this.lists ??= new Map<string, Register>()), item, newRegister);
      case 'inline-policy':
        return this.registersByAttribute.getOrAdd('edition', newRegister);
      case 'deleted':
        return (this.deletions = this.registersByAttribute.getOrAdd(attribute, newRegister));
      default:
        return this.registersByAttribute.getOrAdd(attribute, newRegister);
    }
  }

  private grantsIn(target: EntityKey): RevocableSet<string> {
    return getOrAdd(this.grants, target, newGrantSet);
  }
}

function newGrantSet(): RevocableSet<string> {
  return new RevocableSet();
}

export function isGrant(fact: Pick<Fact, 'attribute'>): boolean {
  return fact.attribute === 'role' || fact.attribute === 'roles-cleared';
}

/** A grant is stored in its holder's history. This fact records in the space's history that the space exists. */
export function createSpaceMention(space: EntityKey, { time, position }: Moment): Fact {
  return {
    entity: space,
    attribute: 'mention',
    target: NO_TARGET,
    item: '',
    value: null,
    until: null,
    basis: null,
    retractedAt: null,
    time,
    position,
  };
}
