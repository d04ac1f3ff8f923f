import {
  ADMIN_TABLE,
  ALLOW,
  decideByTable,
  type Decision,
  decisionOf,
  distinct,
  type Policy,
  ensureDefined,
  type SpaceType,
} from '@whocould/domain';

/** `with` means that the role permits the action only together with another. */
export type CellValue = Decision | 'with';

export interface ActionSummary {
  action: string;
  label: string;
  spaceTypes: string[];
  requiresAny: string[];
  expectsAny: string[];
  note: string | null;
}

export interface RoleTableRow {
  action: string;
  label: string;
  /** One for each of the table's roles. */
  cells: CellValue[];
  /** The role combinations, such as `a+b`, behind the `with` cells. */
  combinations: string[];
  implied: string[];
}

export interface CellChange {
  spaceType: string;
  table: string;
  action: string;
  label: string;
  /** A role, or a combination such as `a+b`. */
  role: string;
  before: Decision;
  after: Decision;
}

export function actionLabelOf(policy: Policy, action: string): string {
  return policy.action(action)?.label ?? action;
}

export function tablesOf(policy: Policy): string[] {
  return [...policy.memberTables, ...(policy.adminRoles.size > 0 ? [ADMIN_TABLE] : [])];
}

export function summarizeActions(policy: Policy): ActionSummary[] {
  return policy.actions.map(({ name, requiresAny = [], expectsAny = [], note }) => ({
    action: name,
    label: actionLabelOf(policy, name),
    spaceTypes: [...policy.spaceTypes]
      .filter(([, type]) => [...type.rules.values()].some((rules) => rules.has(name)))
      .map(([typeName]) => typeName),
    requiresAny,
    expectsAny,
    note: note ?? null,
  }));
}

export function buildRoleTable(
  policy: Policy,
  spaceType: string,
  table: string,
): { roles: string[]; rows: RoleTableRow[] } {
  const type = ensureDefined(policy.spaceType(spaceType), 'the space type');
  const roles = rolesIn(policy, type, table);
  const rows = [...(type.rules.get(table) ?? [])].map(([action, rule]): RoleTableRow => {
    const combinations = rule.allow.filter((term) => term.length > 1);
    const valueOf = (role: string): CellValue => {
      const verdict = decideByTable(type, table, action, [role]);
      const parts = type.included.get(role) ?? [role];
      const helps = verdict !== ALLOW && combinations.flat().some((each) => parts.includes(each));
      return helps ? 'with' : decisionOf(verdict);
    };
    return {
      action,
      label: actionLabelOf(policy, action),
      cells: roles.map(valueOf),
      combinations: combinations.map((term) => term.join('+')),
      implied: [...rule.implied],
    };
  });
  return { roles, rows };
}

/** The cells on which two policies differ, among those that either has a rule for. */
export function comparePolicies(base: Policy, other: Policy): CellChange[] {
  const changes: CellChange[] = [];
  const both = [base, other];
  for (const spaceType of distinct(both.flatMap((policy) => [...policy.spaceTypes.keys()]))) {
    const types = both.map((policy) => policy.spaceType(spaceType));
    for (const table of distinct(both.flatMap(tablesOf))) {
      const tables = types.map((type) => type?.rules.get(table));
      for (const action of distinct(tables.flatMap((rules) => [...(rules?.keys() ?? [])]))) {
        const rules = tables.flatMap((each) => each?.get(action) ?? []);
        const terms = rules.flatMap((rule) => [
          ...rule.allow.map((term) => term.join('+')),
          ...rule.unknown,
        ]);
        const including = types.flatMap((type) =>
          table === ADMIN_TABLE ? [] : [...(type?.included.keys() ?? [])],
        );
        for (const role of distinct([...terms, ...including])) {
          const [before = 'deny', after = 'deny'] = types.map((type) =>
            type ? decisionOf(decideByTable(type, table, action, role.split('+'))) : 'unknown',
          );
          const label = actionLabelOf(other.action(action) ? other : base, action);
          if (before !== after)
            changes.push({ spaceType, table, action, label, role, before, after });
        }
      }
    }
  }
  return changes;
}

function rolesIn(policy: Policy, type: SpaceType, table: string): string[] {
  return [...(table === ADMIN_TABLE ? policy.adminRoles : type.roles)];
}
