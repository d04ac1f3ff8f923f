import { formatCount, type PolicyDefinition } from '@whocould/domain';
import type { Answer, PolicyQuestionName } from '@whocould/queries';
import { type Layout, type TableSpec, defineTable } from './layout';

type TableAnswer = Answer<'policy/table'>;

const MARKS = { allow: 'yes', deny: '-', unknown: '?', with: '+' } as const;
const LEGEND =
  '"?": the policy does not say. "+": only with another role. "*": inferred, not printed in the source.';

/** One column per role. A role that has the name of a fixed column gets the suffix " (role)". */
function roleTableSpec(
  cellOf: (value: keyof typeof MARKS, isImplied: boolean) => string,
): TableSpec<TableAnswer> {
  const fixed = ['action', 'label', 'combinations'];
  const columnOf = (role: string): string => (fixed.includes(role) ? `${role} (role)` : role);
  return {
    columns: ({ roles }) => ['action', 'label', ...roles.map(columnOf), 'combinations'],
    rows: ({ roles, rows }) =>
      rows.map(({ action, label, combinations, cells, implied }) => ({
        ...Object.fromEntries(
          roles.map((role, index) => [
            columnOf(role),
            cellOf(cells[index] ?? 'deny', implied.includes(role)),
          ]),
        ),
        action,
        label,
        combinations,
      })),
  };
}

function policySummaryLines({ policy, editions, adoptions }: Answer<'policy'>): string[] {
  const {
    name,
    spaceTypes,
    licences = [],
    adminRoles = [],
    roleIncludes = [],
    privilegedRoles,
    actions,
    rules,
  } = policy as PolicyDefinition;
  return [
    `${name}: ${formatCount(actions.length, 'action')} and ${formatCount(rules.length, 'rule')}`,
    ...spaceTypes.map(
      (type) => `Roles in ${type.name} spaces: ${['owner', ...type.roles].join(', ')}`,
    ),
    ...roleIncludes.map(({ role, includes }) => `The role ${role} includes ${includes.join(', ')}`),
    ...(privilegedRoles ? [`Privileged roles: ${privilegedRoles.join(', ') || 'none'}`] : []),
    `Licences: ${licences.map((licence) => licence.name).join(', ') || 'none needed'}`,
    `Admin roles: ${adminRoles.join(', ') || 'none'}`,
    `Built-in editions: ${editions.join(', ')}`,
    ...adoptions.map((adoption) => `Adopted ${adoption.policy} from ${adoption.from}`),
  ];
}

const COMPARISON_TABLE = defineTable<Answer<'policy/compare'>>(
  'spaceType table action role before after',
  ({ cells }) => cells,
);

export const POLICY_LAYOUTS: { [Name in PolicyQuestionName]: Layout<Answer<Name>> } = {
  actions: {
    opening: ({ policy }) => [`The actions of ${policy}`],
    table: defineTable('action label spaces', ({ items }) =>
      items.map((each) => ({ ...each, spaces: each.spaceTypes })),
    ),
    closing: (_, rows) => [
      `${formatCount(rows, 'action')}. With --format csv or json, each has its notes.`,
    ],
    csv: defineTable('action label spaceTypes requiresAny note', ({ items }) => items),
  },
  policy: {
    opening: policySummaryLines,
    csv: defineTable('spaceType table action allow unknown implied', ({ policy }) =>
      (policy as PolicyDefinition).rules.map((rule) => ({ ...rule })),
    ),
  },
  'policy/table': {
    opening: ({ policy, spaceType, table }) => [
      `The ${table} table of ${policy} for ${spaceType} spaces`,
    ],
    table: roleTableSpec((value, isImplied) => MARKS[value] + (isImplied ? '*' : '')),
    closing: () => [LEGEND],
    csv: roleTableSpec((value) => value),
  },
  'policy/compare': {
    opening: ({ policy, other }) => [`From ${policy} to ${other}`],
    table: COMPARISON_TABLE,
    closing: (_, rows) => [`${formatCount(rows, 'difference')}.`],
    csv: COMPARISON_TABLE,
  },
};
