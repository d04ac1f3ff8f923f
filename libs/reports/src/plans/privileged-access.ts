import {
  badParameter,
  DAY_MS,
  didYouMean,
  distinct,
  FOREVER,
  listed,
  nearMatches,
  quoted,
} from '@whocould/domain';
import { type HoldingRow, holdingRows, type Reading } from '@whocould/queries';
import { type Brief, hasEntries, HOLDING_COLUMNS, type Report, type Row } from '../report';

export function privilegedAccess(brief: Brief, reading: Reading): Report {
  const given = brief.given.roles?.split(',').map((role) => role.trim());
  const known = new Set(
    reading.policies.flatMap(({ spaceTypes }) =>
      [...spaceTypes.values()].flatMap(({ roles }) => [...roles]),
    ),
  );
  const stray = given?.find((role) => !known.has(role));
  if (stray !== undefined)
    throw badParameter(
      'roles',
      `has ${quoted(stray)}, which is not a role.${didYouMean(nearMatches(stray, known))}`,
    );
  const policies = reading.policiesWithin(brief.period);
  const named = given ?? policies.flatMap((policy) => policy.privilegedRoles);
  const including = policies
    .flatMap(({ spaceTypes }) => [...spaceTypes.values()].flatMap(({ included }) => [...included]))
    .filter(([, included]) => included.some((role) => named.includes(role)));
  const roles = distinct([...named, ...including.map(([role]) => role)]);
  return {
    columns: ['flags', ...HOLDING_COLUMNS, 'hours', 'via'],
    notes: [
      `Privileged: an admin role${roles.length > 0 ? `, or ${listed(roles, 'or')}` : ''}.`,
      'Any role is listed too if it lasted less than a day, or if its holder granted it or joined its group by their own hand.',
    ],
    rowsOf: async (cohort) =>
      (await holdingRows(cohort, brief))
        .map((each) => flagged(each, roles))
        .filter(({ flags }) => hasEntries(flags)),
    isUnknown: ({ missing }) => hasEntries(missing),
  };
}

function flagged({ holding, row }: HoldingRow, roles: readonly string[]): Row {
  const { kind, role, from, to, grant, pair } = holding;
  // Whoever makes a space owns it, and has granted nothing.
  const cameWithSpace =
    kind === 'owner' && pair?.space.register('created').at(grant)?.position === grant.position;
  const flags = [
    (kind === 'admin' || roles.includes(role)) && 'privileged',
    to - from < DAY_MS && 'short-lived',
    !cameWithSpace && [row.grantedBy, row.addedBy].includes(row.user) && 'self-grant',
  ].filter((flag) => flag !== false);
  return { flags, ...row, hours: to === FOREVER ? null : Math.round((to - from) / 3600) / 1000 };
}
