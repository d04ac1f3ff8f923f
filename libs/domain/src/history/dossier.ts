import { countLeading, getOrAdd } from '../collections';
import {
  type Attribute,
  type EntityKey,
  type Fact,
  type Moment,
  NO_TARGET,
  undoes,
} from '../facts/fact';
import { FOREVER, type Period, type Position } from '../time';
import { BLANK, Register } from './register';
import { type ListDates, RevocableSet } from './revocable-set';

/** No id contains NUL, so these keys meet no others. */
const IMPLIED = '\0';

/** The facts about one entity, sorted into registers. */
export class Dossier implements ListDates {
  /** Of a user or group: its roles, by space. Of a resource: its shares, by holder. */
  readonly grants = new Map<EntityKey, RevocableSet<string>>();
  memberships: RevocableSet<EntityKey> | undefined;
  tenantRoles: RevocableSet<string> | undefined;
  /** Of a user: the spaces that they ever owned. Of a space: its resources that were ever shared. */
  belongings: Set<EntityKey> | undefined;
  /** Facts that no longer count, kept to explain what their retraction changed. */
  retracted: Fact[] | undefined;

  /** The facts that were, on arrival, the earliest to name the entity. */
  private readonly namings: Fact[] = [];
  private onlyEarliest: Register | undefined;
  private readonly arrivals: Fact[] = [];
  private readonly plain: Partial<Record<Attribute, Register>> = {};
  private itemized: Map<string, Register> | undefined;
  /** Of the tenant: the dates of each list. */
  private lists: Map<string, Register> | undefined;

  constructor(readonly key: EntityKey) {}

  get size(): number {
    return this.arrivals.length;
  }

  /** Holds only the earliest fact to name the entity: a history sent newest first has very many others. */
  get naming(): Register {
    const { earliest } = this;
    if (!earliest) return BLANK;
    if (!this.onlyEarliest) (this.onlyEarliest = new Register()).add(earliest);
    return this.onlyEarliest;
  }

  private get earliest(): Fact | undefined {
    return this.namings[this.namings.length - 1];
  }

  /** Facts must be added in log order. */
  add(fact: Fact): void {
    // These say how far to trust an answer, and decide nothing.
    if (fact.attribute === 'snapshot' || fact.attribute === 'list-doubted') return;
    this.arrivals.push(fact);
    if (this.predates(fact)) {
      this.namings.push(fact);
      this.onlyEarliest = undefined;
    }
    if (fact.attribute !== 'mention') this.registerOf(fact).add(fact);
    else if (fact.target !== NO_TARGET) (this.belongings ??= new Set()).add(fact.target);
  }

  /** Whether the moment lies before everything that names the entity so far. */
  predates(moment: Moment): boolean {
    return !this.earliest || undoes(this.earliest, moment);
  }

  /** The period in which only the facts after a position put the entity on record. */
  onRecordOnlyAfter(since: Position): Period | undefined {
    const { earliest, namings } = this;
    if (!earliest || earliest.position <= since) return undefined;
    const before = namings[countLeading(namings, ({ position }) => position <= since) - 1];
    return { from: earliest.time, to: before?.time ?? FOREVER };
  }

  factsAfter(position: Position): Fact[] {
    return this.arrivals.slice(countLeading(this.arrivals, (fact) => fact.position <= position));
  }

  register(attribute: Attribute): Register {
    return this.plain[attribute] ?? BLANK;
  }

  /** A definition by its tenant role, or a revocation by its licence. No entity has both. */
  item(item: string): Register {
    return this.itemized?.get(item) ?? BLANK;
  }

  impliedDefinition(tenantRole: string): Register {
    return this.item(IMPLIED + tenantRole);
  }

  get items(): Register[] {
    return this.itemized ? [...this.itemized.values()] : [];
  }

  datesOf(list: string): Register {
    return this.lists?.get(list) ?? BLANK;
  }

  get listDates(): Register[] {
    return this.lists ? [...this.lists.values()] : [];
  }

  /** Every register but those of grants and memberships. */
  get generalRegisters(): Register[] {
    const tenantRoles = this.tenantRoles?.collectRegisters([]) ?? [];
    return [this.naming, ...Object.values(this.plain), ...this.items, ...tenantRoles];
  }

  /** The last deletion, even if the entity was created again: what it ended stays ended. */
  lastDeletion(moment: Moment): Fact | undefined {
    return this.plain.deleted?.at(moment);
  }

  /** The deletion in force, for a user or a space. */
  deletionAt(moment: Moment): Fact | undefined {
    const deletion = this.lastDeletion(moment);
    return deletion && undoes(this.register('created').at(moment), deletion) ? undefined : deletion;
  }

  /** On record, and not deleted. */
  existsAt(moment: Moment): boolean {
    return !this.predates(moment) && !this.deletionAt(moment);
  }

  registerOf(fact: Fact): Register {
    const { attribute, target, item } = fact;
    switch (attribute) {
      case 'role':
      case 'share':
        return this.grantsIn(target).entry(item, fact);
      case 'roles-cleared':
      case 'shares-cleared':
        return this.grantsIn(target).clearing();
      case 'member':
        return (this.memberships ??= new RevocableSet()).entry(target, fact);
      case 'memberships-cleared':
        return (this.memberships ??= new RevocableSet()).clearing();
      case 'tenant-role':
        return (this.tenantRoles ??= new RevocableSet()).entry(item, fact);
      case 'tenant-roles-cleared':
        return (this.tenantRoles ??= new RevocableSet()).clearing();
      case 'licence-ended':
      case 'definition':
        return getOrAdd((this.itemized ??= new Map<string, Register>()), item, newRegister);
      case 'implied-definition':
        return getOrAdd(
          (this.itemized ??= new Map<string, Register>()),
          IMPLIED + item,
          newRegister,
        );
      case 'list-taken':
        return getOrAdd((this.lists ??= new Map<string, Register>()), item, newRegister);
      case 'inline-policy':
        return (this.plain.edition ??= new Register());
      default:
        return (this.plain[attribute] ??= new Register());
    }
  }

  private grantsIn(target: EntityKey): RevocableSet<string> {
    return getOrAdd(this.grants, target, () => new RevocableSet());
  }
}

function newRegister(): Register {
  return new Register();
}

export function isGrant(fact: Pick<Fact, 'attribute'>): boolean {
  return fact.attribute === 'role' || fact.attribute === 'roles-cleared';
}

/** A grant lives in its holder's dossier, but it also puts its space on record. */
export function mentionOfSpace(space: EntityKey, { time, position }: Moment): Fact {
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
