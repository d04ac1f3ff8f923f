import {
  badParameter,
  DAY_MS,
  didYouMean,
  FOREVER,
  listed,
  nearMatches,
  OWNER,
  quoted,
} from '@whocould/domain';
import { type HoldingRow, holdingRows, type Reading } from '@whocould/queries';
import { type Brief, hasEntries, HOLDING_COLUMNS, type Report, type Row } from '../report';

const MANAGING_ROLES = [OWNER, 'facilitator'];

export function privilegedAccess(brief: Brief, { policies }: Reading): Report {
  const given = brief.given.roles?.split(',').map((role) => role.trim());
  const known = new Set(
    policies.flatMap(({ spaceTypes }) =>
      [...spaceTypes.values()].flatMap(({ roles }) => [...roles]),
    ),
  );
  const stray = given?.find((role) => !known.has(role));
  if (stray !== undefined)
    throw badParameter(
      'roles',
      `has ${quoted(stray)}, which is not a role.${didYouMean(nearMatches(stray, known))}`,
    );
  const roles = given ?? MANAGING_ROLES;
  return {
    columns: ['flags', ...HOLDING_COLUMNS, 'hours'],
    notes: [
      `Privileged: an admin role, or ${listed(roles, 'or')}.`,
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
