import { getOrAdd } from '../collections';
import {
  type ActionDefinition,
  MEMBER_TABLE,
  memberTablesOf,
  OWNER,
  type PolicyDefinition,
  parseRoleTerm,
} from './policy-definition';

export interface PolicyRule {
  readonly table: string;
  /** Each term is a set of roles that together permit the action. */
  readonly allow: readonly (readonly string[])[];
  readonly unknown: readonly string[];
  readonly implied: readonly string[];
}

export interface SpaceType {
  /** With `owner` first. */
  readonly roles: ReadonlySet<string>;
  /** For each role that includes others: itself, and all that it includes at any depth. */
  readonly included: ReadonlyMap<string, readonly string[]>;
  /** By table, then by action. */
  readonly rules: Map<string, Map<string, PolicyRule>>;
}

/** A definition, indexed for decisions. */
export class Policy {
  readonly name: string;
  readonly actions: readonly ActionDefinition[];
  readonly adminRoles: ReadonlySet<string>;
  readonly memberTables: readonly string[];
  readonly spaceTypes: ReadonlyMap<string, SpaceType>;
  /** The tenant roles and permissions that some action requires. No others can matter. */
  readonly requirements: ReadonlySet<string>;

  private readonly tables: ReadonlyMap<string, string>;
  private readonly indexes: ReadonlyMap<string, number>;

  /** The id is unique within a tenant, which a name need not be. */
  constructor(
    readonly id: string,
    readonly definition: PolicyDefinition,
  ) {
    this.name = definition.name;
    this.actions = definition.actions;
    this.adminRoles = new Set(definition.adminRoles);
    this.memberTables = memberTablesOf(definition);
    this.requirements = new Set(
      definition.actions.flatMap(({ requiresAny = [], expectsAny = [] }) => [
        ...requiresAny,
        ...expectsAny,
      ]),
    );
    this.tables = new Map(definition.licences?.map(({ name, table }) => [name, table ?? name]));
    this.indexes = new Map(definition.actions.map(({ name }, index) => [name, index]));
    this.spaceTypes = indexSpaceTypes(definition);
  }

  get hasLicences(): boolean {
    return this.tables.size > 0;
  }

  /** Undefined where the licence is not on record or not in this policy. */
  tableFor(licence: string | null): string | undefined {
    if (!this.hasLicences) return MEMBER_TABLE;
    return licence === null ? undefined : this.tables.get(licence);
  }

  spaceType(name: string | null): SpaceType | undefined {
    return name === null ? undefined : this.spaceTypes.get(name);
  }

  isShareable(action: string): boolean {
    return this.action(action)?.shareable ?? !this.actions.some(({ shareable }) => shareable);
  }

  /** Defaults to Qlik's privileged roles (owner and facilitator), where the policy has them. */
  get privilegedRoles(): string[] {
    const types = [...this.spaceTypes.values()];
    return (
      this.definition.privilegedRoles ??
      [OWNER, 'facilitator'].filter((role) => types.some(({ roles }) => roles.has(role)))
    );
  }

  roleLabel(role: string): string | null {
    return this.definition.roleLabels?.find((each) => each.role === role)?.label ?? null;
  }

  indexOf(action: string): number | undefined {
    return this.indexes.get(action);
  }

  action(name: string): ActionDefinition | undefined {
    const index = this.indexOf(name);
    return index === undefined ? undefined : this.actions[index];
  }
}

function indexSpaceTypes(definition: PolicyDefinition): Map<string, SpaceType> {
  const memberTables = memberTablesOf(definition);
  const types = new Map<string, SpaceType>();
  for (const { name, roles } of definition.spaceTypes) {
    const all = new Set([OWNER, ...roles]);
    types.set(name, {
      roles: all,
      included: expandIncludedRoles(definition, all),
      rules: new Map(),
    });
  }
  for (const row of definition.rules) {
    const tables = types.get(row.spaceType)?.rules;
    if (!tables) continue;
    const allow = row.allow.map(parseRoleTerm);
    const unknown = row.unknown;
    const implied = row.implied;
    for (const table of row.table === undefined ? memberTables : [row.table]) {
      const rule: PolicyRule = { table, allow, unknown: unknown ?? [], implied: implied ?? [] };
      getOrAdd(tables, table, () => new Map<string, PolicyRule>()).set(row.action, rule);
    }
  }
  return types;
}

function expandIncludedRoles(
  { roleIncludes = [] }: PolicyDefinition,
  ofType: ReadonlySet<string>,
): Map<string, string[]> {
  const direct = new Map(roleIncludes.map(({ role, includes }) => [role, includes]));
  const including = [...direct.keys()].filter((role) => ofType.has(role));
  return new Map(
    including.map((role) => {
      const reached = new Set([role]);
      for (const each of reached) for (const other of direct.get(each) ?? []) reached.add(other);
      return [role, [...reached].filter((each) => ofType.has(each))];
    }),
  );
}
