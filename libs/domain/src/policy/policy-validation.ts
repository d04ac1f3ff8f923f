import type { ValidationIssue } from '../errors';
import { quote } from '../text';
import {
  ADMIN_TABLE,
  memberTablesOf,
  NO_LICENCE,
  OWNER,
  type PolicyDefinition,
  parseRoleTerm,
  type RuleDefinition,
} from './policy-definition';

/**
 * Finds inconsistencies in a well-formed policy. Every name must be declared: a rule with a typo would
 * otherwise be ignored, and read as "no access".
 */
export function findPolicyIssues(policy: PolicyDefinition): ValidationIssue[] {
  return [
    ...findDuplicateNames('spaceTypes', policy.spaceTypes),
    ...findDuplicateNames('licences', policy.licences ?? []),
    ...findDuplicateNames('actions', policy.actions),
    ...findReservedNames(policy),
    ...findRoleIssues(policy),
    ...findRuleIssues(policy),
  ];
}

function* findDuplicateNames(
  field: string,
  items: readonly { name: string }[],
): Generator<ValidationIssue> {
  const seen = new Set<string>();
  for (const [index, { name }] of items.entries()) {
    if (seen.has(name)) yield { field: `${field}[${index}]`, message: `repeats ${quote(name)}` };
    seen.add(name);
  }
}

function* findReservedNames(policy: PolicyDefinition): Generator<ValidationIssue> {
  for (const [index, { name, table = name }] of (policy.licences ?? []).entries()) {
    const field = `licences[${index}]`;
    if (name === NO_LICENCE) yield { field, message: 'uses "none", which means no licence' };
    if (table === ADMIN_TABLE) yield { field, message: 'picks "admin", which is for admin roles' };
  }
  const lists = policy.spaceTypes.map(({ roles }, i) => [`spaceTypes[${i}].roles`, roles] as const);
  for (const [field, roles] of [...lists, ['adminRoles', policy.adminRoles ?? []] as const]) {
    if (roles.some((role) => role.includes('+'))) {
      yield { field, message: 'has a name with "+", which joins roles in a rule' };
    }
  }
}

function* findRoleIssues({
  spaceTypes,
  roleIncludes = [],
  privilegedRoles = [],
}: PolicyDefinition): Generator<ValidationIssue> {
  yield* findDuplicateNames(
    'roleIncludes',
    roleIncludes.map(({ role }) => ({ name: role })),
  );
  const declared = new Set([OWNER, ...spaceTypes.flatMap(({ roles }) => roles)]);
  const lists = roleIncludes.map(
    ({ role, includes }, index) => [`roleIncludes[${index}]`, [role, ...includes]] as const,
  );
  for (const [field, roles] of [...lists, ['privilegedRoles', privilegedRoles] as const]) {
    for (const role of roles.filter((each) => !declared.has(each))) {
      yield { field, message: `names ${quote(role)}, which no space type has` };
    }
  }
}

function* findRuleIssues(policy: PolicyDefinition): Generator<ValidationIssue> {
  const memberTables = memberTablesOf(policy);
  const actions = new Set(policy.actions.map(({ name }) => name));
  const adminRoles = new Set(policy.adminRoles);
  const types = new Map(
    policy.spaceTypes.map(({ name, roles }) => [name, new Set([OWNER, ...roles])]),
  );
  const cells = new Set<string>();

  for (const [index, rule] of policy.rules.entries()) {
    const undeclared = (part: string, name: string): ValidationIssue => ({
      field: `rules[${index}].${part}`,
      message: `names ${quote(name)}, which the policy does not declare there`,
    });
    const spaceRoles = types.get(rule.spaceType);
    if (!spaceRoles) yield undeclared('spaceType', rule.spaceType);
    if (!actions.has(rule.action)) yield undeclared('action', rule.action);

    const roles = rule.table === ADMIN_TABLE ? adminRoles : spaceRoles;
    for (const [part, role] of rolesNamedBy(rule)) {
      if (roles && !roles.has(role)) yield undeclared(part, role);
    }
    for (const table of rule.table === undefined ? memberTables : [rule.table]) {
      if (table !== ADMIN_TABLE && !memberTables.includes(table)) yield undeclared('table', table);
      const cell = JSON.stringify([rule.spaceType, table, rule.action]);
      if (cells.has(cell))
        yield { field: `rules[${index}]`, message: `is a second rule for ${cell}` };
      cells.add(cell);
    }
  }
}

function rolesNamedBy({ allow, unknown = [], implied = [] }: RuleDefinition): [string, string][] {
  return Object.entries({ allow: allow.flatMap(parseRoleTerm), unknown, implied }).flatMap(
    ([part, roles]) => roles.map((role): [string, string] => [part, role]),
  );
}
