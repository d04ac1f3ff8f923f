import { counted, type PolicyDefinition } from '@whocould/domain';
import type { Answer, PolicyQuestionName } from '@whocould/queries';
import { type Layout, type Sheet, sheet } from './layout';

type TableAnswer = Answer<'policy/table'>;

const MARKS = { allow: 'yes', deny: '-', unknown: '?', with: '+' } as const;
const LEGEND =
  '"?": the policy does not say. "+": only with another role. "*": inferred, not printed in the source.';

/** Roles are a tenant's own words, so their columns are told from the fixed ones by a suffix. */
function roleSheet(
  cellOf: (value: keyof typeof MARKS, isImplied: boolean) => string,
): Sheet<TableAnswer> {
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

function overview({ policy, editions, adoptions }: Answer<'policy'>): string[] {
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
    `${name}: ${counted(actions.length, 'action')} and ${counted(rules.length, 'rule')}`,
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

const COMPARISON = sheet<Answer<'policy/compare'>>(
  'spaceType table action role before after',
  ({ cells }) => cells,
);

export const POLICY_LAYOUTS: { [Name in PolicyQuestionName]: Layout<Answer<Name>> } = {
  actions: {
    opening: ({ policy }) => [`The actions of ${policy}`],
    table: sheet('action label spaces', ({ items }) =>
      items.map((each) => ({ ...each, spaces: each.spaceTypes })),
    ),
    closing: (_, rows) => [
      `${counted(rows, 'action')}. With --format csv or json, each has its notes.`,
    ],
    csv: sheet('action label spaceTypes requiresAny note', ({ items }) => items),
  },
  policy: {
    opening: overview,
    csv: sheet('spaceType table action allow unknown implied', ({ policy }) =>
      (policy as PolicyDefinition).rules.map((rule) => ({ ...rule })),
    ),
  },
  'policy/table': {
    opening: ({ policy, spaceType, table }) => [
      `The ${table} table of ${policy} for ${spaceType} spaces`,
    ],
    table: roleSheet((value, isImplied) => MARKS[value] + (isImplied ? '*' : '')),
    closing: () => [LEGEND],
    csv: roleSheet((value) => value),
  },
  'policy/compare': {
    opening: ({ policy, other }) => [`From ${policy} to ${other}`],
    table: COMPARISON,
    closing: (_, rows) => [`${counted(rows, 'difference')}.`],
    csv: COMPARISON,
  },
};
