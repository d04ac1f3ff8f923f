import fc from 'fast-check';
import { day, WIKI } from './events';

const { constantFrom: oneOf, record, subarray } = fc;
const some = (items) => subarray(items, { minLength: 1, maxLength: 2 });

const user = oneOf('ann', 'auth0|5f/7', '__proto__', 'zoë');
const space = oneOf('s1', "o'b;--", '数据');
const GROUPS = ['g1', 'g2'];
const group = oneOf(...GROUPS, ...GROUPS, 'everyone');
const subject = oneOf('IDP\\One', 'idp\\one', 'idp\\two');
const roles = some([
  'consumer',
  'contributor',
  'facilitator',
  'dataconsumer',
  'operator',
  'editor',
  'reviewer',
]);
const licence = oneOf(
  'analyzer',
  'analyzer',
  'professional',
  'professional',
  'paid',
  'guest',
  'none',
);
const spaceType = oneOf('managed', 'managed', 'managed', 'shared', 'wiki');
const TENANT_ROLES = ['TenantAdmin', 'SiteAdmin', 'Steward', 'Custom'];
const tenantRole = oneOf(...TENANT_ROLES);

const withHolder = (fields, keys) =>
  fc.oneof(
    ...[{ user }, { group }].map((holder) =>
      record({ ...fields, ...holder }, keys && { requiredKeys: [...keys, ...Object.keys(holder)] }),
    ),
  );
const licensee = (fields) => fc.oneof(record({ user, ...fields }), record({ subject, ...fields }));
const partly = (fields, ...requiredKeys) => record(fields, { requiredKeys });

const KINDS = [
  [12, 'role.granted', withHolder({ space, roles })],
  [4, 'role.revoked', withHolder({ space, roles }, ['space'])],
  [3, 'role.set', withHolder({ space, roles: fc.oneof(roles, fc.constant([])) })],
  [8, 'licence.assigned', licensee({ licence })],
  [2, 'licence.revoked', fc.oneof(licensee({}), licensee({ licence }))],
  [6, 'space.created', partly({ space, type: spaceType, owner: user }, 'space', 'type')],
  [3, 'space.updated', record({ space, owner: fc.option(user) })],
  [1, 'space.updated', partly({ space, type: spaceType, name: fc.constant('Named') }, 'space')],
  [1, 'space.deleted', record({ space })],
  [4, 'user.created', partly({ user, subject }, 'user')],
  [2, 'user.updated', record({ user, status: oneOf('active', 'disabled') })],
  [
    2,
    'user.updated',
    partly({ user, subject, groups: subarray(GROUPS), tenantRoles: some(TENANT_ROLES) }, 'user'),
  ],
  [1, 'user.deleted', record({ user })],
  [6, 'group.member-added', record({ group, user })],
  [2, 'group.member-removed', record({ group, user })],
  [1, 'group.deleted', record({ group })],
  [2, 'tenant-role.granted', withHolder({ role: tenantRole })],
  [2, 'tenant-role.revoked', withHolder({ role: tenantRole })],
  [
    1,
    'tenant-role.defined',
    record({ role: tenantRole, permissions: subarray(['lineage:read', 'publishing']) }),
  ],
  [1, 'tenant.configured', record({ defaultLicence: fc.option(licence) })],
  [
    1,
    'policy.adopted',
    oneOf({ edition: 'qlik-cloud-1' }, { edition: 'qlik-cloud-2' }, { policy: WIKI }),
  ],
];

const anyEvent = fc.oneof(
  ...KINDS.map(([weight, type, data]) => ({
    weight,
    arbitrary: record({
      type: fc.constant(type),
      time: fc.noBias(fc.integer({ min: 1, max: 16 })).map(day),
      data,
    }),
  })),
);

/** Few entities and few instants, in no order, so that events collide in every way. */
export const tangledHistory = fc
  .array(fc.noBias(anyEvent), { minLength: 1, maxLength: 90, size: 'max' })
  .map((events) =>
    events.map((each, n) => ({ specversion: '1.0', id: `e${n}`, source: 'tangle', ...each })),
  );

/** Picks what `expectAnswersToAgree` asks about. */
export const dice = fc.array(fc.noBias(fc.nat(9999)), { minLength: 7, maxLength: 7 });

/** `SEED=7 RUNS=250 npm test -- contract/sqlite` explores further. A failure prints its seed. */
export function seeded(runs) {
  return { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? runs) };
}
