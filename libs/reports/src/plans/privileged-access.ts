import {
  invalidParameterError,
  DAY_MS,
  didYouMean,
  distinct,
  FOREVER,
  formatList,
  findSimilarNames,
  quote,
} from '@whocould/domain';
import { type HoldingRow, buildHoldingRows, type ReadSnapshot } from '@whocould/queries';
import {
  type ReportParams,
  hasEntries,
  HOLDING_COLUMNS,
  type ReportPlan,
  type ReportRow,
} from '../report';

export function planPrivilegedAccess(params: ReportParams, snapshot: ReadSnapshot): ReportPlan {
  const given = params.given.roles?.split(',').map((role) => role.trim());
  const known = new Set(
    snapshot.policies.flatMap(({ spaceTypes }) =>
      [...spaceTypes.values()].flatMap(({ roles }) => [...roles]),
    ),
  );
  const unknownRole = given?.find((role) => !known.has(role));
  if (unknownRole !== undefined)
    throw invalidParameterError(
      'roles',
      `has ${quote(unknownRole)}, which is not a role.${didYouMean(findSimilarNames(unknownRole, known))}`,
    );
  const policies = snapshot.policiesWithin(params.period);
  const named = given ?? policies.flatMap((policy) => policy.privilegedRoles);
  const including = policies
    .flatMap(({ spaceTypes }) => [...spaceTypes.values()].flatMap(({ included }) => [...included]))
    .filter(([, included]) => included.some((role) => named.includes(role)));
  const roles = distinct([...named, ...including.map(([role]) => role)]);
  return {
    columns: ['flags', ...HOLDING_COLUMNS, 'hours', 'via'],
    notes: [
      `Privileged: an admin role${roles.length > 0 ? `, or ${formatList(roles, 'or')}` : ''}.`,
      'Any role is listed too if it lasted less than a day, or if its holder granted it or joined its group by their own hand.',
    ],
    buildRows: async (cohort) =>
      (await buildHoldingRows(cohort, params))
        .map((each) => withFlags(each, roles))
        .filter(({ flags }) => hasEntries(flags)),
    isUnknown: ({ missing }) => hasEntries(missing),
  };
}

function withFlags({ holding, row }: HoldingRow, roles: readonly string[]): ReportRow {
  const { kind, role, from, to, grant, pair } = holding;
  // Whoever creates a space becomes its owner, which is not a self-grant.
  const cameWithSpace =
    kind === 'owner' && pair?.space.register('created').at(grant)?.position === grant.position;
  const flags = [
    (kind === 'admin' || roles.includes(role)) && 'privileged',
    to - from < DAY_MS && 'short-lived',
    !cameWithSpace && [row.grantedBy, row.addedBy].includes(row.user) && 'self-grant',
  ].filter((flag) => flag !== false);
  return { flags, ...row, hours: to === FOREVER ? null : Math.round((to - from) / 3600) / 1000 };
}
